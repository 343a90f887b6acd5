// Preloaded to kill the process just before its KILL_AT-th change to the file system.
const fs = require("node:fs");

function beforeEachChange(listener) {
  for (const name of ["renameSync", "linkSync", "unlinkSync", "rmdirSync", "mkdirSync"]) {
    const original = fs[name];
    fs[name] = (...args) => {
      listener();
      return original(...args);
    };
  }
}

let changes = 0;
beforeEachChange(() => {
  if (++changes === Number(process.env.KILL_AT)) process.kill(process.pid, "SIGKILL");
});

module.exports = { beforeEachChange };
