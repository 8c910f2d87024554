import { matchPath, matchPaths } from '../navigation/match-path.ts';

export { matchPath, matchPaths };
export default { matchPath, matchPaths };
