import { checkNode } from '../common/check-node.js';

checkNode((message) => process.emitWarning(message, 'UsherWarning'));
