export { convert, type Conversion, type ConvertOptions } from './convert';
export type { Source } from './load';
export { ConversionError } from './refusal';
export { siteRulesOf, type SiteRules } from './site';
export { Survey, type Holding } from './survey';
