// `node --import` this file to run the source without building it, in worker threads too.
import { register } from 'tsx/esm/api';

register();
