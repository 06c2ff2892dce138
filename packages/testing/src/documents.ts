import { execFileSync } from 'node:child_process';
import { PYTHON } from './python.ts';

export interface Document {
  name: string;
  mime: string;
  content: Buffer;
}

/** The entries of a zip, by path. */
type Parts = Record<string, string | Buffer>;

const OPEN_XML = 'application/vnd.openxmlformats-officedocument';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const DRAWING = `xmlns:a="${SCHEMAS}/drawingml/2006/main" xmlns:r="${RELATIONS}"`;

/** Each page is `{ draw, entries }`: its operators, and more for its dictionary. It is 200x100 points. */
export function pdf(
  pages: readonly { draw?: string; entries?: string }[],
  { info = '', trailer = '', font = '/Subtype/Type1/BaseFont/Helvetica' } = {},
): Document {
  const kids = pages.map((_, index) => `${4 + 2 * index} 0 R`).join(' ');
  const inherited = `/MediaBox[0 0 200 100]/Resources<</Font<</F<</Type/Font${font}>>>>>>`;
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    `<</Type/Pages/Kids[${kids}]/Count ${pages.length}${inherited}>>`,
    `<<${info}>>`,
    ...pages.flatMap(({ draw = '', entries = '' }, index) => [
      `<</Type/Page/Parent 2 0 R/Contents ${5 + 2 * index} 0 R${entries}>>`,
      `<</Length ${draw.length}>>\nstream\n${draw}\nendstream`,
    ]),
  ];
  let body = '%PDF-1.4\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(body.length).padStart(10, '0')} 00000 n \n`;
    body += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const end = `trailer\n<</Size ${objects.length + 1}/Root 1 0 R/Info 3 0 R${trailer}>>\nstartxref\n${body.length}\n%%EOF\n`;
  return {
    name: 'paper.pdf',
    mime: 'application/pdf',
    content: Buffer.from(body + table + end, 'latin1'),
  };
}

/** Red and green above, blue and yellow below. */
export const QUARTERS =
  '1 0 0 rg 0 50 100 50 re f 0 1 0 rg 100 50 100 50 re f 0 0 1 rg 0 0 100 50 re f 1 1 0 rg 100 0 100 50 re f';

export function lockedPdf(): Document {
  const key = `<${'ab'.repeat(32)}>`;
  return pdf([{}], {
    trailer: `/ID[<00><00>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O${key}/U${key}>>`,
  });
}

/** Two ideographs in a font that the file names and doesn't hold. */
export function japanesePdf({ collection = 'Japan1', draw = '' } = {}): Document {
  const descriptor = '/FontDescriptor<</Type/FontDescriptor/FontName/MS-Gothic/Flags 4>>';
  const system = `/CIDSystemInfo<</Registry(Adobe)/Ordering(${collection})/Supplement 2>>`;
  const face = `<</Type/Font/Subtype/CIDFontType2/BaseFont/MS-Gothic${system}${descriptor}>>`;
  const font = `/Subtype/Type0/BaseFont/MS-Gothic/Encoding/90ms-RKSJ-H/DescendantFonts[${face}]`;
  return pdf([{ draw: `BT /F 80 Tf 20 20 Td <93fa967b> Tj ET ${draw}` }], { font });
}

const ZIP = `
import base64, io, json, sys, zipfile
out = io.BytesIO()
with zipfile.ZipFile(out, "w") as archive:
    for name, data in json.load(sys.stdin):
        archive.writestr(name, base64.b64decode(data), 0 if name == "mimetype" else 8)
sys.stdout.buffer.write(out.getvalue())`;

function zip(parts: Parts): Buffer {
  const entries = Object.entries(parts).map(([name, data]) => [
    name,
    Buffer.from(data).toString('base64'),
  ]);
  return execFileSync(PYTHON, ['-c', ZIP], { input: JSON.stringify(entries) });
}

/** Each is a type and a target, and gets the id `r0`, `r1` and so on. */
export function relations(...list: (readonly [string, string])[]): string {
  const items = list.map(([type, target], index) => {
    const mode = target.includes(':') ? ' TargetMode="External"' : '';
    return `<Relationship Id="r${index}" Type="${RELATIONS}/${type}" Target="${target}"${mode}/>`;
  });
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;
}

function openXml(
  name: string,
  type: string,
  types: Record<string, string>,
  parts: Parts,
): Document {
  const overrides = Object.entries(types).map(
    ([part, kind]) => `<Override PartName="/${part}" ContentType="${OPEN_XML}.${kind}+xml"/>`,
  );
  const rels =
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>';
  const content = zip({
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">${rels}${overrides.join('')}</Types>`,
    '_rels/.rels': relations(['officeDocument', Object.keys(types)[0] ?? '']),
    ...parts,
  });
  return { name, mime: `${OPEN_XML}.${type}`, content };
}

/** One red paragraph a page, and then `more`. */
export function docx(pages = ['Dear reader'], parts: Parts = {}, more = ''): Document {
  const paragraphs = pages.map(
    (text, index) =>
      `<w:p><w:pPr>${index > 0 ? '<w:pageBreakBefore/>' : ''}<w:shd w:val="clear" w:fill="FF0000"/></w:pPr><w:r><w:rPr><w:sz w:val="96"/></w:rPr><w:t>${text}</w:t></w:r></w:p>`,
  );
  const types = { 'word/document.xml': 'wordprocessingml.document.main' };
  return openXml('letter.docx', 'wordprocessingml.document', types, {
    'word/document.xml': `<w:document xmlns:w="${SCHEMAS}/wordprocessingml/2006/main" ${DRAWING}><w:body>${paragraphs.join('')}${more}</w:body></w:document>`,
    ...parts,
  });
}

/** For `docx`: a picture that is the target of a relation. */
export function linkedPicture(id: string): string {
  const size = 'cx="1500000" cy="1500000"';
  const picture = `<p:pic xmlns:p="${SCHEMAS}/drawingml/2006/picture"><p:blipFill><a:blip r:link="${id}"/></p:blipFill><p:spPr><a:xfrm><a:ext ${size}/></a:xfrm><a:prstGeom prst="rect"/></p:spPr></p:pic>`;
  return `<w:p><w:r><w:drawing><d:inline xmlns:d="${SCHEMAS}/drawingml/2006/wordprocessingDrawing"><d:extent ${size}/><d:docPr id="1" name="p"/><a:graphic><a:graphicData uri="${SCHEMAS}/drawingml/2006/picture">${picture}</a:graphicData></a:graphic></d:inline></w:drawing></w:r></w:p>`;
}

/** A value that starts with `=` is a formula. */
export function xlsx(
  rows = [
    ['Name', 'Größe'],
    ['Ada', '3'],
  ],
): Document {
  const main = `xmlns="${SCHEMAS}/spreadsheetml/2006/main" xmlns:r="${RELATIONS}"`;
  const cell = (value: string): string =>
    value.startsWith('=')
      ? `<c><f>${value.slice(1)}</f></c>`
      : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  const types = {
    'xl/workbook.xml': 'spreadsheetml.sheet.main',
    'xl/sheet.xml': 'spreadsheetml.worksheet',
  };
  return openXml('table.xlsx', 'spreadsheetml.sheet', types, {
    'xl/workbook.xml': `<workbook ${main}><sheets><sheet name="A" sheetId="1" r:id="r0"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations(['worksheet', 'sheet.xml']),
    'xl/sheet.xml': `<worksheet ${main}><sheetData>${rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join('')}</sheetData></worksheet>`,
  });
}

/** Slides twice as wide as high, each filled with one colour. */
export function pptx(colors = ['0000FF', '00FF00'], parts: Parts = {}, more = ''): Document {
  const main = `xmlns="${SCHEMAS}/presentationml/2006/main" ${DRAWING}`;
  const size = 'cx="7200000" cy="3600000"';
  const slide = (color: string): string =>
    `<sld ${main}><cSld><spTree><sp><spPr><a:xfrm><a:off x="0" y="0"/><a:ext ${size}/></a:xfrm><a:prstGeom prst="rect"/><a:solidFill><a:srgbClr val="${color}"/></a:solidFill></spPr></sp>${more}</spTree></cSld></sld>`;
  const each = (value: (color: string) => string): Record<string, string> =>
    Object.fromEntries(colors.map((color) => [`ppt/slides/${color}.xml`, value(color)]));
  const ids = colors.map((_, index) => `<sldId id="${256 + index}" r:id="r${index}"/>`).join('');
  const types = {
    'ppt/presentation.xml': 'presentationml.presentation.main',
    ...each(() => 'presentationml.slide'),
  };
  return openXml('talk.pptx', 'presentationml.presentation', types, {
    'ppt/presentation.xml': `<presentation ${main}><sldIdLst>${ids}</sldIdLst><sldSz ${size}/></presentation>`,
    'ppt/_rels/presentation.xml.rels': relations(
      ...colors.map((color) => ['slide', `slides/${color}.xml`] as const),
    ),
    ...each(slide),
    ...parts,
  });
}

export function odt(body = '<text:p>Dear reader</text:p>', parts: Parts = {}): Document {
  const mime = 'application/vnd.oasis.opendocument.text';
  const space = (prefix: string, name = prefix): string =>
    `xmlns:${prefix}="urn:oasis:names:tc:opendocument:xmlns:${name}:1.0"`;
  const spaces = [
    space('office'),
    space('text'),
    space('draw', 'drawing'),
    space('svg', 'svg-compatible'),
  ];
  const entry = (path: string, type: string): string =>
    `<manifest:file-entry manifest:full-path="${path}" manifest:media-type="${type}"/>`;
  const content = zip({
    mimetype: mime,
    'META-INF/manifest.xml': `<manifest:manifest ${space('manifest')}>${entry('/', mime)}${entry('content.xml', 'text/xml')}</manifest:manifest>`,
    'content.xml': `<office:document-content ${spaces.join(' ')} xmlns:xlink="http://www.w3.org/1999/xlink"><office:body><office:text>${body}</office:text></office:body></office:document-content>`,
    ...parts,
  });
  return { name: 'letter.odt', mime, content };
}

export function epub(packageBody: string, parts: Parts = {}): Document {
  const mime = 'application/epub+zip';
  const content = zip({
    mimetype: mime,
    'META-INF/container.xml':
      '<container><rootfiles><rootfile full-path="book/package.opf"/></rootfiles></container>',
    'book/package.opf': `<package>${packageBody}</package>`,
    ...parts,
  });
  return { name: 'novel.epub', mime, content };
}
