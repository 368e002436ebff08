// Who may call what, once the store has accounts. A method that is missing here does not compile.
import { DUTIES } from '../../core/records/people.ts';
import type { Right } from '../access/access.ts';

const STAFF = DUTIES;
const OPERATOR = ['operator'] as const;
const REVIEWER = ['reviewer'] as const;
const ADMINISTRATOR = ['administrator'] as const;
const BENCH_WORK = ['operator', 'reviewer'] as const;
const EQUIPMENT = ['operator', 'administrator'] as const;
const QUALITY = ['reviewer', 'administrator'] as const;

export const RIGHTS = {
  'session.get': 'anyone',
  'session.signIn': 'anyone',
  'session.signOut': 'anyone',
  'session.changePassword': STAFF,
  'people.list': STAFF,
  'people.set': ADMINISTRATOR,

  'captures.openFile': STAFF,
  'captures.openStored': STAFF,
  'captures.analyse': STAFF,
  'captures.plot': STAFF,
  'captures.edgeNear': STAFF,
  'captures.export': STAFF,
  'captures.close': STAFF,
  'files.begin': STAFF,
  'files.append': STAFF,
  'files.read': STAFF,
  'files.discard': STAFF,

  'plans.list': 'anyone',
  'ics.preview': STAFF,
  'ics.read': STAFF,
  'ics.keepDraft': STAFF,
  'ics.lastDraft': STAFF,

  'benches.recall': STAFF,
  'benches.list': STAFF,
  'benches.keep': STAFF,
  'benches.forget': STAFF,
  'benches.read': STAFF,
  'benches.drivers': STAFF,
  'benches.coverage': STAFF,
  'benches.programs': STAFF,
  'benches.allowPrograms': EQUIPMENT,
  'benches.findAddresses': EQUIPMENT,
  'benches.test': EQUIPMENT,

  'campaigns.create': OPERATOR,
  'campaigns.get': STAFF,
  'attempts.figures': STAFF,
  'cases.enter': OPERATOR,
  'cases.attachment': STAFF,
  'run.state': 'anyone',
  'run.start': OPERATOR,
  'run.answer': OPERATOR,
  'run.pause': OPERATOR,
  'run.resume': OPERATOR,
  'run.setPace': OPERATOR,
  'run.skip': OPERATOR,
  'run.repeat': OPERATOR,
  'run.repeatCase': OPERATOR,
  // Whoever is at the bench can stop it.
  'run.abort': 'anyone',

  'records.get': STAFF,
  'records.setEnvironment': OPERATOR,
  'records.setSample': OPERATOR,
  'records.image': STAFF,
  'records.addImage': STAFF,
  'review.submit': OPERATOR,
  'review.sendBack': REVIEWER,
  'review.approve': REVIEWER,

  'reports.list': STAFF,
  'reports.draft': STAFF,
  'reports.pdf': STAFF,
  'reports.verify': STAFF,
  // An accredited report needs a reviewer: see issueReport.
  'reports.issue': BENCH_WORK,
  'keys.describeOwn': STAFF,
  'keys.createOwn': QUALITY,
  'keys.onTokens': BENCH_WORK,

  'campaigns.search': STAFF,
  'campaigns.compare': STAFF,
  'campaigns.export': STAFF,
  'campaigns.import': STAFF,
  'instruments.used': STAFF,
  'audit.list': STAFF,
  'store.examine': STAFF,
  'store.backUp': ADMINISTRATOR,

  'lab.get': STAFF,
  'lab.set': ADMINISTRATOR,
  'signing.get': STAFF,
  'signing.set': ADMINISTRATOR,
  'applicants.list': STAFF,
  'applicants.set': STAFF,
  'limits.list': STAFF,
  'limits.rule': QUALITY,
  'values.list': STAFF,
  'values.preview': STAFF,
  'values.set': QUALITY,
  'budgets.list': STAFF,
  'budgets.set': QUALITY,
} satisfies Record<string, Right>;
