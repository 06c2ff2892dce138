import { runAlone } from '@millrace/service';
import { start } from './index.ts';

await runAlone(start);
