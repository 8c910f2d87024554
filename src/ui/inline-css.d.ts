/** A style sheet, minified, as text. See scripts/inline-css.js. */
declare module '*.css?inline' {
  const css: string;
  export default css;
}
