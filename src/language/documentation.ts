import ts from 'typescript';
import type { Description } from '../protocol/language.ts';

interface Documented {
  documentation?: ts.SymbolDisplayPart[];
  tags?: ts.JSDocTagInfo[];
}

export function describe(signature: ts.SymbolDisplayPart[] | undefined, documented: Documented): Description {
  const paragraphs = [markdownOf(documented.documentation), ...(documented.tags ?? []).map(describeTag)];
  return { signature: ts.displayPartsToString(signature), documentation: paragraphs.filter(Boolean).join('\n\n') };
}

/** `{@link name}` is shown as the name. */
export function markdownOf(parts: ts.SymbolDisplayPart[] = []): string {
  const textOf = ({ kind, text }: ts.SymbolDisplayPart): string => (kind === 'linkName' ? `\`${text.trim()}\`` : text);
  return parts
    .filter(({ kind }) => kind !== 'link')
    .map(textOf)
    .join('');
}

function describeTag({ name, text }: ts.JSDocTagInfo): string {
  const body = markdownOf(text);
  if (name === 'example' && !body.includes('```')) return `*@example*\n\`\`\`typescript\n${body}\n\`\`\``;
  return `*@${name}* ${body}`;
}
