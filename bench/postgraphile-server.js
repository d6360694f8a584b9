// PostGraphile with its recommended production options, in a process of its own.
import { createServer } from 'node:http';
import { postgraphile } from 'postgraphile';

const options = { simpleCollections: 'only', disableQueryLog: true, graphiql: false, disableDefaultMutations: true };
const server = createServer(postgraphile(process.env.DATABASE_URL, 'peer', options));
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
