import { removeTemporaryFolders } from './folders';

afterAll(removeTemporaryFolders);
