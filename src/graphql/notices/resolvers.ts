import { readNotice } from '../../files/notice/read-notice.js';
import type { Resolvers } from '../../generated/graphql.js';

export const noticeResolvers: Resolvers = {
  Query: { noticeRead: (_, { text }) => readNotice(text) },
};
