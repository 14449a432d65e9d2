import { expect, test } from 'vitest';
import { parseModels } from '../space/models.js';
import { parseFaultList } from './fault-list.js';
import { formatFaults } from './format.js';
import { parseFaults } from './parse.js';

const plain = (faults) => formatFaults(parseFaults(faults));

test.each([
  'reg,name=a0,bit=5,at=insert,hit=3',
  'mem,addr=table+8,bit=3,cycle=12000',
  'code,addr=Map<u32,Page>.get+4,bit=17,at=s1:main',
  'core,hart=2,cycle=500000;core,hart=1,after=300',
  'burst,addr=0x80001000,bit=6,width=12,cycle=0',
  'stuck,name=pc,bit=4,value=1,for=100,hart=1,cycle=7',
  'skip,count=2,at=main',
])('%s reads back as written', (text) => expect(plain(text)).toBe(text));

test('spelling is free', () => {
  expect(plain(' REG , Name = X10, bit=0X1F ,cycle=1_000_000, ')).toBe('reg,name=a0,bit=31,cycle=1000000');
  expect(plain('reg,name=$FP,bit=1,at= insert + 4')).toBe('reg,name=s0,bit=1,at=insert+4');
  expect(plain([{ kind: 'mem', addr: 0x80001000, bit: 1, cycle: 2 }])).toBe('mem,addr=0x80001000,bit=1,cycle=2');
});

test.each([
  ['rg,name=a0,bit=1,cycle=1', 'unknown kind "rg"; did you mean "reg"?'],
  ['reg,nam=a0,bit=1,cycle=1', 'unknown key "nam"; did you mean "name"?'],
  ['reg,name=x32,bit=1,cycle=1', 'unknown register "x32"'],
  ['reg,name=x0,bit=1,cycle=1', 'wired to zero'],
  ['reg,name=a0,bit=32,cycle=1', 'bit must be a whole number from 0 to 31, not "32"'],
  ['reg,name=a0,bit=1,bit=2,cycle=1', 'bit is given twice'],
  ['reg,name=a0,bit=1', 'its moment is missing'],
  ['core,cycle=1,at=main', 'two moments'],
  ['core,cycle=1,hit=2', 'hit= counts executions of at='],
  ['core,cycle=1,000', '"000" is not of the form key=value'],
  ['core,after=5', 'this is the first'],
  ['stuck,bit=1,value=1,cycle=1', 'either name= or addr='],
  [' ', 'a fault is empty'],
  [{ kind: 'core', cycle: 1.5 }, 'cycle must be a whole number'],
  [{ kind: 'core', cycle: 1, heart: 2 }, 'did you mean "hart"?'],
])('%j is refused', (faults, message) => expect(() => parseFaults(faults)).toThrow(message));

test('a list may have comments, blank lines, quotes and exported rows', () => {
  const text = '# faults\n\n  core,cycle=1  # first\n"core,cycle=2",,\n,,\n{"id":1,"fault":"skip,at=Queue.#push"}\n';
  expect(parseFaultList(text, 'a.txt')).toEqual(['core,cycle=1', 'core,cycle=2', 'skip,at=Queue.#push']);
});

test('an error in a list gives file and line', () => {
  expect(() => parseFaultList('core,cycle=1\n\ncore\n', 'a.txt')).toThrow('a.txt:3: fault "core": its moment');
  expect(() => parseFaultList('// mine\ncore,cycle=1', 'a.txt')).toThrow('a.txt:1: a comment starts with #');
  expect(() => parseFaultList('[\n]', 'a.txt')).toThrow('a.txt:1: a fault list is no JSON array');
  expect(() => parseFaultList('# nothing\n', 'a.txt')).toThrow('a.txt: the fault list holds no fault');
});

test('models mix in proportions', () => {
  const shares = (text) => parseModels(text).map(({ name, share }) => [name, share]);
  expect(shares('reg=75%, BURST=25%:width=4')).toEqual([
    ['reg', 0.75],
    ['burst:width=4', 0.25],
  ]);
  expect(shares('burst,stuck:for=10:in=mem')).toEqual([
    ['burst:width=8', 0.5],
    ['stuck:in=mem:for=10', 0.5],
  ]);
  expect(() => parseModels('reg=3,mem')).toThrow('for every model or for none');
  expect(() => parseModels('reg,reg')).toThrow('names reg twice');
  expect(() => parseModels('reg=0')).toThrow('above 0');
  expect(() => parseModels('meme')).toThrow('did you mean "mem"?');
});
