// The script of the result page of a queued delivery.
import { followDelivery } from './delivery.ts';

const link = document.querySelector<HTMLAnchorElement>('a[data-follow]');
if (link) void followDelivery(new URL(link.href)).then((status) => status && location.replace(link.href));
