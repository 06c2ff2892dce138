import { decodeXML } from 'entities/decode';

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

export function elementsOf(xml: string, name: string): XmlElement[] {
  const element = new RegExp(`<(?:[\\w.-]+:)?${name}(\\s[^<>]*|/)?>([^<]*)`, 'g');
  return [...xml.matchAll(element)].map(([, attributes = '', text = '']) => ({
    attributes: new Map(
      [...attributes.matchAll(ATTRIBUTE)].map(([, key = '', double, single]) => [
        key,
        decodeXML(double ?? single ?? ''),
      ]),
    ),
    text: decodeXML(text).trim(),
  }));
}

export function textOf(xml: string, name: string): string | undefined {
  return elementsOf(xml, name)[0]?.text;
}
