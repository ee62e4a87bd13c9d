import { runService } from '#platform';
import { service } from './index';

runService(service);
