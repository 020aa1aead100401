export const ACRONYMS: ReadonlySet<string> = new Set(
  'api bic csv html iban id ip isbn iso json pdf pin sku sms ssn uri url utc uuid guid vat xml zip'.split(' '),
);

/** Those of everyday programming, and of financial messages, whose names drop most vowels. None is a word itself. */
export const ABBREVIATIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    acct: 'account', addr: 'address', addtl: 'additional', adr: 'address', agt: 'agent', amt: 'amount',
    authstn: 'authorisation', bldg: 'building', bookg: 'booking', br: 'bearer', btch: 'batch', ccy: 'currency',
    cd: 'code', cdt: 'credit', cdtr: 'creditor', chrg: 'charge', chrgs: 'charges', clr: 'clearing', colltn: 'collection',
    cre: 'creation', cstmr: 'customer', ctct: 'contact', ctgy: 'category', ctrl: 'control', ctry: 'country',
    dbt: 'debit', dbtr: 'debtor', dept: 'department', desc: 'description', drct: 'direct', dt: 'date', dtls: 'details',
    eqvt: 'equivalent', exctn: 'execution', fwdg: 'forwarding', grp: 'group', hdr: 'header', inf: 'information',
    initg: 'initiating', initn: 'initiation', instd: 'instructed', instn: 'institution', instr: 'instruction',
    instrm: 'instrument', issr: 'issuer', lcl: 'local', lvl: 'level', mmb: 'member', mndt: 'mandate', msg: 'message',
    mtd: 'method', nb: 'number', nbr: 'number', nm: 'name', num: 'number', org: 'organisation', orgnl: 'original',
    othr: 'other', pmt: 'payment', prtry: 'proprietary', prty: 'priority', prvt: 'private', pstl: 'postal', pty: 'party',
    purp: 'purpose', qty: 'quantity', ref: 'reference', reqd: 'requested', res: 'residence', rltd: 'related',
    rmt: 'remittance', schme: 'scheme', sgntr: 'signature', strd: 'structured', strt: 'street', svc: 'service',
    tm: 'time', tp: 'type', trf: 'transfer', twn: 'town', tx: 'transaction', txs: 'transactions', ultmt: 'ultimate',
    ustrd: 'unstructured', xchg: 'exchange',
  }),
);
