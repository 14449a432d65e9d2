export { Digest } from './digest/digest.js';
export { reproductionPage } from './reproduction-page.js';
export { studyPage } from './study-page.js';
