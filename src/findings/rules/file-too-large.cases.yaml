file-too-large:
  fails:
    A logo is embedded in the settings:
      edit: { file: settings.yaml, add: "logo: <3145728 times x>" }
      says: reads at most 3145728
      line: 1
      tiedTo: path
  passes:
    The file has more bytes than the limit, and fewer characters:
      edit: { file: settings.yaml, add: "logo: <1600000 times é>" }
