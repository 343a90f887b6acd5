import type { ComponentChildren, JSX } from "preact";

interface Props {
  title: string;
  count?: number;
  hint?: string;
  children: ComponentChildren;
}

export function Section({ title, count, hint, children }: Props): JSX.Element {
  return (
    <section aria-label={title}>
      <h2>
        {title} {count !== undefined && <span class="count">{count.toLocaleString("en")}</span>}
      </h2>
      {hint && <p class="hint">{hint}</p>}
      {children}
    </section>
  );
}

export function Failure({ error }: { error: string | undefined }): JSX.Element | null {
  if (!error) return null;
  return (
    <p class="notice" data-tone="broken" role="alert">
      {error}
    </p>
  );
}
