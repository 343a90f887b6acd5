import markdownIt from "markdown-it";
import type { JSX } from "preact";

// Raw HTML stays text, an image becomes a link to it, and a link is only ever to the web or to mail.
const parser = markdownIt({ html: false, breaks: true }).disable("image");
parser.validateLink = (address) => /^(?:https?:\/\/|mailto:)/i.test(address);
parser.renderer.rules.link_open = (tokens, index, options, _, renderer) => {
  tokens[index]?.attrSet("rel", "noopener noreferrer");
  tokens[index]?.attrSet("target", "_blank");
  return renderer.renderToken(tokens, index, options);
};
// The parser aligns a table's cells with a style attribute, which the Content-Security-Policy refuses.
parser.renderer.rules.th_open = () => "<th>";
parser.renderer.rules.td_open = () => "<td>";

/** The only place where text becomes markup. */
export function Markdown({ text }: { text: string | undefined }): JSX.Element | null {
  if (!text) return null;
  return <div class="markdown" dangerouslySetInnerHTML={{ __html: parser.render(text) }} />;
}
