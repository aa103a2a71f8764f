export interface MarkdownNode {
  type: string;
  value?: string;
  url?: string;
  alt?: string;
  depth?: number;
  children?: MarkdownNode[];
}

const HIDDEN = /^(script|style|iframe|object|svg|math|template|noscript|textarea|select)$/;
const BLOCKS = /^(p|div|li|tr|summary|details|center)$/;
const HOLDS_BLOCKS = /^(root|blockquote|listItem)$/;

function convert(node: ChildNode): MarkdownNode[] {
  if (node instanceof Text) return [{ type: 'text', value: node.data }];
  if (!(node instanceof Element) || HIDDEN.test(node.localName)) return [];
  const tag = node.localName;
  const children = [...node.childNodes].flatMap(convert);
  if (tag === 'img')
    return [{ type: 'image', url: node.getAttribute('src') ?? '', alt: node.getAttribute('alt') ?? '' }];
  if (tag === 'br') return [{ type: 'break' }];
  if (children.length === 0) return [];
  if (tag === 'a') return [{ type: 'link', url: node.getAttribute('href') ?? '', children }];
  if (/^(b|strong|h\d|th)$/.test(tag))
    return [
      { type: 'strong', children },
      { type: 'text', value: ' ' },
    ];
  return [
    ...children,
    BLOCKS.test(tag) ? { type: 'break' } : { type: 'text', value: tag === 'td' ? ' ' : '' },
  ];
}

function replaceHtml(parent: MarkdownNode): void {
  parent.children = parent.children?.flatMap((node) => {
    if (node.type !== 'html') {
      if (node.children) replaceHtml(node);
      return node;
    }
    // A parsed document is inert: it runs no script and loads no image.
    const { body } = new DOMParser().parseFromString(node.value ?? '', 'text/html');
    const children = [...body.childNodes].flatMap(convert);
    if (!HOLDS_BLOCKS.test(parent.type)) return children;
    return children.length > 0 ? { type: 'paragraph', children } : [];
  });
}

/** A remark plug-in. HTML never reaches the page: its text, links and images become Markdown, and the rest is dropped. */
export function htmlAsMarkdown(): (tree: MarkdownNode) => void {
  return replaceHtml;
}
