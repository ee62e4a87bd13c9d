export { runDeck } from './commands/processor';
export { TopSecretDatabase, type Acid } from './database';
export { authorize, topSecretProduct } from './decide';
export { verify, withSecret } from './verify';
