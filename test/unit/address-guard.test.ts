import { expect, test } from 'vitest';
import { checkedAddresses, refuseAddress } from '../../shared/io/outbound/address-guard.ts';

const PUBLIC = ['93.184.216.34', '2606:2800:220:1::1', '::ffff:93.184.216.34', '64:ff9b::5db8:d822'];
const LINK_LOCAL = [
  '169.254.0.1',
  '169.254.169.254',
  'fe80::1',
  'fe80::1%eth0',
  '::ffff:169.254.0.1',
  '::ffff:a9fe:1',
  '64:ff9b::a9fe:1',
  '2002:a9fe:1::',
  '::a9fe:1',
];
const INTERNAL = [
  ...[
    '127.0.0.1',
    '10.0.0.1',
    '172.16.0.1',
    '192.168.0.1',
    '100.64.0.1',
    '0.0.0.0',
    '198.18.0.1',
    '224.0.0.1',
    '240.0.0.1',
    '255.255.255.255',
  ],
  ...['::1', '::', 'fd00::1', 'fec0::1', 'ff02::1', '2001:db8::1', '2001::1', '64:ff9b:1::1', '4000::1'],
  ...['::ffff:127.0.0.1', '::ffff:a00:1', '::ffff:0:a00:1', '64:ff9b::a00:1', '2002:7f00:1::', '::7f00:1'],
];

const verdicts = (address) => [false, true].map((wildcard) => refuseAddress(address, wildcard) === undefined);

test.each(PUBLIC)('%s is allowed for exact and wildcard hosts', (address) =>
  expect(verdicts(address)).toEqual([true, true]),
);
test.each(INTERNAL)('%s is allowed for exact hosts only', (address) =>
  expect(verdicts(address)).toEqual([true, false]),
);
test.each([...LINK_LOCAL, 'nonsense'])('%s is allowed for no name', (address) =>
  expect(verdicts(address)).toEqual([false, false]),
);

test('a name is resolved once, and only its allowed addresses are handed on', async () => {
  const answers = [['10.0.0.1', '93.184.216.34'], ['10.0.0.1']];
  const resolve = async () => answers.shift().map((address) => ({ address, family: 4 }));
  expect(await checkedAddresses('a.example.org', true, resolve)).toEqual([{ address: '93.184.216.34', family: 4 }]);
  await expect(checkedAddresses('a.example.org', true, resolve)).rejects.toThrow('private address');
});
