/**
 * Picks single values out of the small, flat XML parts of documents. Names are matched without their
 * namespace prefix. It expands no entity that a document defines, and takes linear time.
 */

export interface XmlElement {
  attributes: ReadonlyMap<string, string>;
  /** Up to its first child or its end. */
  text: string;
}

const ATTRIBUTE = /\s(?:[\w.-]+:)?([\w.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const ENTITIES = new Map(Object.entries({ amp: '&', apos: "'", gt: '>', lt: '<', quot: '"' }));
const MAX_CODE_POINT = 0x10ffff;

export function elementsOf(xml: string, name: string): XmlElement[] {
  const element = new RegExp(`<(?:[\\w.-]+:)?${name}(\\s[^<>]*|/)?>([^<]*)`, 'g');
  return [...xml.matchAll(element)].map(([, attributes = '', text = '']) => ({
    attributes: new Map(
      [...attributes.matchAll(ATTRIBUTE)].map(([, key = '', double, single]) => [
        key,
        unescaped(double ?? single ?? ''),
      ]),
    ),
    text: unescaped(text).trim(),
  }));
}

export function textOf(xml: string, name: string): string | undefined {
  return elementsOf(xml, name)[0]?.text;
}

function unescaped(text: string): string {
  return text.replace(/&(#x[\da-f]+|#\d+|\w+);/gi, (reference, name: string) => {
    if (!name.startsWith('#')) return ENTITIES.get(name) ?? reference;
    const code = Number(`0${name.slice(1)}`);
    return code <= MAX_CODE_POINT ? String.fromCodePoint(code) : reference;
  });
}
