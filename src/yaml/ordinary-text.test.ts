import { expect, test } from "bun:test";
import { OrdinaryText } from "./ordinary-text";

const whole = (bytes) => new OrdinaryText(bytes).between(0, bytes.length);

test("texts that differ in one byte, or only in length, are never mixed up", () => {
  const texts = [];
  for (let length = 0; length <= 50; length++) {
    const plain = "a".repeat(length);
    texts.push(plain);
    for (let at = 0; at < length; at++) {
      for (const other of "bcdefé") texts.push(plain.slice(0, at) + other + plain.slice(at + 1));
    }
  }
  for (const order of [texts, texts.toReversed()]) expect(order.map((text) => whole(Buffer.from(text)))).toEqual(order);
});

test.each([
  ["a tab", [97, 9]],
  ["a control character", [0]],
  ["invalid UTF-8", [97, 0xe9]],
  ["an encoded surrogate", [0xed, 0xa0, 0x80]],
  ["a line separator", [0xe2, 0x80, 0xa8]],
])("%s is left to the general parser, however often it is seen", (_, bytes) => {
  expect([whole(Buffer.from(bytes)), whole(Buffer.from(bytes))]).toEqual([undefined, undefined]);
});
