import { randomUUID } from "node:crypto";
import { nanoid } from "nanoid";

export async function generateEntityId({ count = 1 }: { count?: number } = {}): Promise<string[]> {
  return Array.from({ length: count }, () => nanoid());
}

export async function generateUuid({ count = 1 }: { count?: number } = {}): Promise<string[]> {
  return Array.from({ length: count }, () => randomUUID());
}
