/** A missing file of such a kind must fail as such, and not arrive as the HTML of a single-page app. */
export const ASSET_EXTENSION =
  /\.(?:[cm]?js|[jt]sx|ts|css|map|json|wasm|webmanifest|xml|txt|csv|pdf|zip|gz|br|png|jpe?g|gif|webp|avif|heic|svg|ico|bmp|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|mov)$/i;
