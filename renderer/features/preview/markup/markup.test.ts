import fc from 'fast-check';
import { expect, test } from 'vitest';
import { markUp } from './mark-up';

const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];
const pageOf = (text) => nodesOf(markUp({ text }).tree);
const textOf = (nodes) => nodes.map(({ value }) => value ?? '').join('');
const tagged = (nodes, tag) => nodes.filter(({ tagName }) => tagName === tag);

test('HTML keeps its text, links and images, closed or not, and loses the rest', () => {
  const page = pageOf(
    '<DIV align=center><h1>Bats &amp; calls</h1><style>p{}</style><!-- no -->\n<a href=a.csv><img src="b.png" alt=B></a><p>open <i id="',
  );
  expect(textOf(page).replace(/\s+/g, ' ').trim()).toBe('Bats & calls open');
  expect(tagged(page, 'a')).toMatchObject([
    { properties: { href: 'a.csv' }, children: [{ properties: { src: 'b.png', alt: 'B' } }] },
  ]);
});

test.each([
  ['p < 10<sup>-3</sup>.', 'sup', '-3'],
  ['<p>p &lt; 10<SUP>-3</SUP></p>', 'sup', '-3'],
  ['| a |\n|-|\n| CO<sub>*2*</sub> |', 'sub', '2'],
  ['10<span style="vertical-align: super">2</span>', 'sup', '2'],
  ['| a |\n|-|\n| 1 | *2* |', 'em', '2'],
  ['p = *0.5* or un*likely', 'em', '0.5'],
  ['n = <s>30</s> 28', 'del', '30'],
  ['<table><tr><td></td><td>7</td></tr></table>', 'tr', '7'],
])('%j keeps its <%s>', (text, tag, inside) => {
  expect(tagged(pageOf(text), tag).map((node) => textOf(nodesOf(node)))).toEqual([inside]);
});

test.each([
  ['sub-<label>_run-<Index>, <title> and all', 'sub-<label>_run-<Index>, <title> and all'],
  ['<subject id>\nnext', '<subject id>\nnext'],
  ['64*64*32 of 3mm*3mm*4mm, T2*w or T2*w, 2**3**4', '64*64*32 of 3mm*3mm*4mm, T2*w or T2*w, 2**3**4'],
  ['<b>1</b>0 of ~5 to~9', '10 of ~5 to~9'],
])('%j loses and gains no character', (text, shown) => expect(textOf(pageOf(text))).toBe(shown));

test('what is left out is named', () => {
  expect(markUp({ text: 'x = <math><mn>2</mn></math> <style>p{}</style>' }).leftOut).toEqual(['math']);
});

test("a notebook's formulas are set, or stay as they are written", () => {
  const text = '$a_1*b*c$, `$x$`\n\n$$ y =\n2 $$ and $\\nothing{1}$\n\n\\begin{align}\nz&=3\n\\end{align}';
  const page = nodesOf(markUp({ text, dialect: 'notebook' }).tree);
  expect(tagged(page, 'math').map((node) => [textOf(nodesOf(node)), node.properties.display])).toEqual([
    ['a1∗b∗c', undefined],
    ['y=2', 'block'],
    ['z=3', 'block'],
  ]);
  expect(tagged(page, 'code').map((node) => textOf(nodesOf(node)))).toEqual(['$x$', '$\\nothing{1}$']);
});

test.each(['\n', '\r\n'])('front matter is shown as YAML, with line ends %j', (end) => {
  const page = pageOf(['---', 'rate: 1', '---', '# Title'].join(end));
  expect(textOf(nodesOf(tagged(page, 'code')[0]))).toBe('rate: 1\n');
  expect(tagged(page, 'span')[0].properties.className).toEqual(['hljs-attr']);
});

test('any mix of Markdown and HTML gives only the elements and attributes of Markdown', () => {
  const tags =
    /^(p|a|img|br|hr|em|strong|del|code|pre|span|h\d|ul|ol|li|input|blockquote|t\w+|sup|section|div)$/;
  const attributes =
    /^(href|src|alt|title|className|align|start|id|type|checked|disabled|colSpan|rowSpan|(data|aria)\w+)$/;
  const pieces = `<|>|</|/>|"|=|a| |\n|\n\n|<p>|<b>|</b>|<a href=|<img |<script>|</script>|<svg>|<iframe src=|<form>|<td>| onerror=| style=|<!--|<![CDATA[|&lt;|*|_|\`|[|]|](|)|![|[^a]|: |- |> |# |\\`;
  const text = fc.string({
    unit: fc.constantFrom(...pieces.split('|'), '|', '|-|'),
    maxLength: 40,
    size: 'max',
  });
  const property = fc.property(text, (markdown) => {
    for (const { type, tagName = 'p', properties = {} } of pageOf(markdown)) {
      expect(type).toMatch(/^(root|element|text)$/);
      expect(tagName).toMatch(tags);
      for (const name of Object.keys(properties)) expect(name).toMatch(attributes);
    }
  });
  fc.assert(property, { seed: 9, numRuns: 1000 });
});

test('colouring never changes the text', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1 \n"\'`#%<>&{}()$/*\\=') });
  const language = fc.constantFrom('python', 'matlab', 'r', 'bash', 'json', 'yaml', 'xml', 'nothing');
  const property = fc.property(fc.record({ text, language }), (request) => {
    expect(textOf(nodesOf(markUp(request).tree))).toBe(request.text);
  });
  fc.assert(property, { seed: 9, numRuns: 300 });
});

test.each([
  [
    'a table of short rows',
    `${'|a'.repeat(400)}\n${'|-'.repeat(400)}\n${'a\n'.repeat(400)}`,
    '100,000 elements',
  ],
  ['deep quotes', `${'> '.repeat(101)}a`, '100 levels'],
  ['deep HTML', '<div>'.repeat(30_000), '100 levels'],
  ['a long address used often', `[a]: ${'u'.repeat(20_000)}\n\n${'[a]\n\n'.repeat(600)}`, '10 million'],
])('%s is refused with its limit', (_, text, limit) => {
  expect(markUp({ text }).refusal).toContain(limit);
});

test('unclosed tags are not repeated in later paragraphs', () => {
  const unclosed = Array.from({ length: 90 }, (_, at) => `<b id=${at}>`).join('');
  expect(tagged(pageOf(`<p>${unclosed}a</p>${'<p>x</p>'.repeat(1000)}`), 'strong')).toHaveLength(90);
});

test("past 50, the dataset's images become links", () => {
  const page = pageOf(`![badge](https://lab.test/b.svg) ${'![Figure](f.png) '.repeat(60)}`);
  expect([tagged(page, 'img').length, tagged(page, 'a').length]).toEqual([51, 10]);
});
