import { expect, test } from 'vitest';
import { chooseLocale } from './choose-locale.ts';

test.for([
  { expected: 'en' },
  { query: 'locale=zh', cookie: 'nf_lang=en', accepted: 'en', expected: 'zh' },
  { query: 'locale=ZH_tw', expected: 'zh' },
  { query: 'locale=fr', cookie: 'a=b; nf_lang=zh', accepted: 'en', expected: 'zh' },
  { query: 'locale=constructor', cookie: 'nf_lang=%', accepted: 'zh-CN,zh;q=0.9', expected: 'zh' },
  { accepted: 'fr, en;q=0.5, zh-Hans; q=0.8', expected: 'zh' },
  { accepted: 'en-GB, zh', expected: 'en' },
  { accepted: 'zh;q=0, fr', expected: 'en' },
  { accepted: ',;q=, *', expected: 'en' },
])('the language for %j', ({ query, cookie, accepted, expected }) => {
  expect(chooseLocale(new URLSearchParams(query), { cookie, 'accept-language': accepted })).toBe(expected);
});
