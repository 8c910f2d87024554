import { useLocale } from '../../ui/index.ts';
import { en, type Text } from './en.ts';
import { type Format, formatFor } from './format.ts';
import { zh } from './zh.ts';

const LANGUAGES = {
  en: { text: en, format: formatFor('en') },
  zh: { text: zh, format: formatFor('zh') },
};

export function useText(): Text {
  return useLanguage().text;
}

export function useFormat(): Format {
  return useLanguage().format;
}

/** An app may offer languages that the console lacks. Those get English. */
function useLanguage(): { text: Text; format: Format } {
  return /^zh(?:[-_]|$)/i.test(useLocale().locale) ? LANGUAGES.zh : LANGUAGES.en;
}
