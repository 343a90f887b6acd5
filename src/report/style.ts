import type colors from "picocolors";

export type Colors = ReturnType<typeof colors.createColors>;

export function asJson(report: unknown): string {
  return JSON.stringify(report, null, 2);
}
