import { arenaSection } from './quality-arena.mjs';

export default arenaSection('thorough');
