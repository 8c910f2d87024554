const SVG = 'http://www.w3.org/2000/svg';
const RING = 'M3 12a9 9 0 1 0 18 0 9 9 0 0 0-18 0';
const EYE = 'M2.5 12Q6 5.5 12 5.5T21.5 12Q18 18.5 12 18.5T2.5 12ZM9.5 12a2.5 2.5 0 1 0 5 0 2.5 2.5 0 0 0-5 0';

/** Outlines on a grid of 24. */
const PATHS = {
  key: 'M3 16a5 5 0 1 0 10 0 5 5 0 0 0-10 0m8.6-3.6L20.5 3.5m-3 3 3 3m-6 0 2 2',
  show: EYE,
  hide: `${EYE}M4 4l16 16`,
  info: `${RING}m9-1v5m0-8v.01`,
  clock: `${RING}m9-5v5l3 2`,
  lock: 'M7 10.5h10a2 2 0 0 1 2 2v6a2 2 0 0 1-2 2H7a2 2 0 0 1-2-2v-6a2 2 0 0 1 2-2m1 0v-3a4 4 0 0 1 8 0v3m-4 4v2',
  down: 'm7 10 5 5 5-5',
  system: 'M5 4h14a2 2 0 0 1 2 2v8a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V6a2 2 0 0 1 2-2m7 12v4m-4 0h8',
  light:
    'M8 12a4 4 0 1 0 8 0 4 4 0 0 0-8 0m4-9v1.5m0 15V21m-9-9h1.5m15 0H21M5.6 5.6l1.1 1.1m10.6 10.6 1.1 1.1m0-12.8-1.1 1.1M6.7 17.3l-1.1 1.1',
  dark: 'M10.5 3.7a8.5 8.5 0 1 0 9.8 9.8 7 7 0 0 1-9.8-9.8Z',
};

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): SVGElement {
  const svg = document.createElementNS(SVG, 'svg');
  svg.setAttribute('class', 'icon');
  svg.setAttribute('viewBox', '0 0 24 24');
  svg.setAttribute('aria-hidden', 'true');
  svg.appendChild(document.createElementNS(SVG, 'path')).setAttribute('d', PATHS[name]);
  return svg;
}
