import { deflateRawSync } from 'node:zlib';

/** A PDF with a page for each text, in a font that it names and does not hold. `more` adds to its first page. */
export function pdfFile(texts, { catalog = '', resources = '', drawing = '', objects: more = [] } = {}) {
  const first = 4 + more.length;
  const objects = [
    `<</Type/Catalog/Pages 2 0 R${catalog}>>`,
    `<</Type/Pages/Count ${texts.length}/Kids[${texts.map((_, at) => `${first + 2 * at} 0 R`).join(' ')}]>>`,
    '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>',
    ...more,
    ...texts.flatMap((text, at) => {
      const content = `1 0 0 rg 0 0 300 100 re f 0 g BT /F 20 Tf 30 350 Td (${text}) Tj ET ${at === 0 ? drawing : ''}`;
      return [
        `<</Type/Page/Parent 2 0 R/MediaBox[0 0 300 400]/Resources<</Font<</F 3 0 R>>${resources}>>/Contents ${first + 2 * at + 1} 0 R>>`,
        `<</Length ${content.length}>>\nstream\n${content}\nendstream`,
      ];
    }),
  ];
  let file = '%PDF-1.7\n';
  const places = objects.map((object, at) => {
    const place = file.length;
    file += `${at + 1} 0 obj\n${object}\nendobj\n`;
    return `${String(place).padStart(10, '0')} 00000 n \n`;
  });
  const size = objects.length + 1;
  return `${file}xref\n0 ${size}\n0000000000 65535 f \n${places.join('')}trailer\n<</Size ${size}/Root 1 0 R>>\nstartxref\n${file.length}\n%%EOF\n`;
}

const SYNTAX = '1.2.840.10008.1.2';

/** Numbers of `size` bytes each. */
export function packed(numbers, size = 2, isBig = false) {
  const bytes = Buffer.alloc(numbers.length * size);
  for (const [at, number] of numbers.entries())
    bytes[isBig ? 'writeUIntBE' : 'writeUIntLE']((number + 256 ** size) % 256 ** size, at * size, size);
  return bytes;
}

/** Each of `elements` is a tag, a type and a value: text, numbers, bytes, or a list of items or of fragments. */
function encoded(elements, implicit, isBig) {
  const tagOf = (tag) => packed([tag >>> 16, tag & 0xffff], 2, isBig);
  const item = (tag, bytes = Buffer.alloc(0)) =>
    Buffer.concat([tagOf(tag), packed([bytes.length], 4, isBig), bytes]);
  const one = ([tag, vr, value]) => {
    const hasItems = Array.isArray(value) && typeof value[0] !== 'number';
    let bytes = Array.isArray(value) && !hasItems ? packed(value, 2, isBig) : value;
    if (hasItems) {
      const items = value.map((part) =>
        item(0xfffee000, vr === 'SQ' ? encoded(part, implicit, isBig) : part),
      );
      bytes = Buffer.concat([...items, item(0xfffee0dd)]);
    }
    bytes = Buffer.from(bytes);
    if (bytes.length % 2) bytes = Buffer.concat([bytes, Buffer.from(typeof value === 'string' ? ' ' : '\0')]);
    const isShort = !implicit && !/^(O.|SQ|UN|UT)$/.test(vr);
    const type = implicit ? '' : isShort ? vr : `${vr}\0\0`;
    return Buffer.concat([
      tagOf(tag),
      Buffer.from(type),
      packed([hasItems ? -1 : bytes.length], isShort ? 2 : 4, isBig),
      bytes,
    ]);
  };
  return Buffer.concat([...elements].sort((a, b) => a[0] - b[0]).map(one));
}

/** A DICOM file. `syntax` is what follows the UID of Implicit VR Little Endian; `bare` leaves the preamble out. */
export function dicomFile(elements, syntax = '.1', bare = false) {
  const body = encoded(elements, syntax === '', syntax === '.2');
  if (bare) return body;
  const meta = encoded([[0x00020010, 'UI', SYNTAX + syntax]], false, false);
  return Buffer.concat([
    Buffer.alloc(128),
    Buffer.from('DICM'),
    meta,
    syntax === '.1.99' ? deflateRawSync(body) : body,
  ]);
}

/** The elements of two frames of 2 × 2 signed pixels, as from a CT scanner. Each of `changes` replaces its tag's. */
export function ctElements(...changes) {
  const usual = [
    [0x00080060, 'CS', 'CT'],
    [0x0008103e, 'LO', 'Cochlea'],
    [0x00100010, 'PN', 'Bat^Birch'],
    [0x00280002, 'US', [1]],
    [0x00280004, 'CS', 'MONOCHROME2'],
    [0x00280008, 'IS', '2'],
    [0x00280010, 'US', [2]],
    [0x00280011, 'US', [2]],
    [0x00280100, 'US', [16]],
    [0x00280101, 'US', [12]],
    [0x00280103, 'US', [1]],
    [0x00281050, 'DS', '40\\400'],
    [0x00281051, 'DS', '400\\2000'],
    [0x00281052, 'DS', '-1000'],
    [0x00281053, 'DS', '2'],
    [0x7fe00010, 'OW', [-5, 470, 520, 700, 0, 1, 2, 0x7000 + 570]],
  ];
  return [...new Map([...usual, ...changes].map((element: unknown[]) => [element[0], element])).values()];
}

/** A PNG of one pixel. */
export const DOT =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

export const NOTEBOOK = {
  nbformat: 4,
  nbformat_minor: 5,
  metadata: { language_info: { name: 'python' } },
  cells: [
    {
      cell_type: 'markdown',
      source: ['# Thresholds\n', 'At $f_0$, p < 10<sup>-3</sup>. ![Setup](attachment:set%20up.png)'],
      attachments: { 'set up.png': { 'image/png': DOT } },
    },
    {
      cell_type: 'code',
      execution_count: 7,
      source: 'import numpy',
      outputs: [
        { output_type: 'stream', name: 'stdout', text: ['10%\r', '50'] },
        { output_type: 'stream', name: 'stdout', text: '%\r100%\r\ndone\n' },
        { output_type: 'display_data', data: { 'image/png': `${DOT}\n`, 'text/plain': '<Figure>' } },
        {
          output_type: 'execute_result',
          data: {
            'text/html': '<table><tr><th>bat</th><th>kHz</th></tr><tr><td>birch</td><td>30</td></tr></table>',
          },
        },
        {
          output_type: 'display_data',
          data: { 'text/html': '<script>document.title = "ran"</script>', 'text/plain': 'Plot' },
        },
        {
          output_type: 'error',
          ename: 'KeyError',
          evalue: "'ash'",
          traceback: ['\x1b[0;31mKeyError\x1b[0m', "no 'ash'"],
        },
      ],
    },
  ],
};

/** A report laid out as fMRIPrep's are, which asks `url` for something in each way that a page can. */
export const reportFile = (url) => `<?xml version="1.0" encoding="utf-8" ?>
<!DOCTYPE html><html lang="en"><head><title>sub-01</title><base href="${url}/base/">
<meta http-equiv="refresh" content="0; url=${url}/refresh">
<script src="${url}/jquery.js"></script><script>document.title = parent.document.title = 'ran'; fetch('${url}/fetch')</script>
<link rel="stylesheet" href="${url}/bootstrap.css"><link rel="stylesheet" href="report.css">
<link rel="preconnect" href="${url}"><link rel="prefetch" href="${url}/prefetch"><link rel="icon" href="${url}/icon">
<style>@import "${url}/import.css"; @font-face { font-family: Far; src: url(${url}/font) }
h1 { color: rgb(1, 2, 3); font-family: Far; background: \\75rl(${url}/escaped) }
h2 { background: image-set("${url}/set" 1x); cursor: url('${url}/cursor'), auto }</style></head>
<body class="report" background="${url}/body" onload="fetch('${url}/onload')">
<nav><a href="#About">About</a> <a href="${url}/link" ping="${url}/ping">Site</a> <a href="javascript:fetch('${url}/js')">Menu</a></nav>
<h1>Summary</h1><h2 style="letter-spacing: 2px; background: url(${url}/inline)">p &lt; 10<sup>-3</sup></h2>
<object class="svg-reportlet" type="image/svg+xml" data="./sub-01/figures/dseg.svg">Problem loading figure</object>
<img class="svg-reportlet" src="./sub-01/figures/bold.svg" srcset="${url}/srcset 1x" onerror="fetch('${url}/onerror')">
<img src="${url}/logo.png"><img src="sub-01/figures/lost.svg">
<svg width="30" height="20" viewBox="0 0 30 20"><image href="${url}/image"/><script>fetch('${url}/svg')</script></svg>
<iframe src="${url}/frame"></iframe><embed src="${url}/embed"><video poster="${url}/poster" src="${url}/video"></video>
<form action="${url}/form"><input type="image" src="${url}/input"><button>Send</button></form>
<div style="height: 2000px"></div><h1 id="About">About</h1></body></html>`;

/** A drawing, 70 wide, which asks `url` for something in each way that a drawing can. */
export const drawingFile = (url) => `<?xml-stylesheet href="${url}/sheet"?>
<svg xmlns="http://www.w3.org/2000/svg" width="70" height="20" onload="fetch('${url}/onload')">
<style>@import "${url}/import"; rect { fill: url(${url}/fill#a) }</style><script href="${url}/script"/>
<image href="${url}/image"/><use href="${url}/use#a"/><rect width="9" height="9"/>
<foreignObject width="9" height="9"><iframe xmlns="http://www.w3.org/1999/xhtml" src="${url}/frame"/></foreignObject></svg>`;

/** A notebook whose prose and outputs all ask `url` for something. */
export const notebookFile = (url) => ({
  ...NOTEBOOK,
  cells: [
    {
      cell_type: 'markdown',
      source: `In Markdown ![](${url}/md) <img src="${url}/img"> $\\href{${url}/tex}{x}$`,
    },
    {
      cell_type: 'code',
      source: '',
      outputs: [
        { 'text/html': `<table><tr><td>In HTML</td></tr></table>${reportFile(url)}` },
        { 'image/svg+xml': drawingFile(url) },
        { 'application/javascript': `fetch('${url}/js')`, 'text/plain': 'In place of a script' },
      ].map((data) => ({ output_type: 'display_data', data })),
    },
  ],
});
