-- The ways in which an attempt at a job, and the job itself, come to an end.

-- The fence: only the latest attempt at a running job may write to it. Nobody holds a sweep that is spread.
-- The attempt's number would not do, since a replica that missed a claim gives out the same number again.
local function holds(id, holder)
  local state = redis.call('HMGET', record(id), 'status', 'holder')
  return state[1] == 'running' and state[2] == holder
end

local function requeue(id, reason)
  enqueue(id, field(id, 'created_at'))
  redis.call('ZREM', LEASES, id)
  redis.call('HSET', record(id), 'status', 'queued', 'progress', 0)
  redis.call('HDEL', record(id), 'stage', 'holder')
  redis.call('UNLINK', output(id))
  recount(owner_of(id), whole(id))
  count('retries:' .. reason)
end

local function drop_part(sweep, part)
  dequeue(part)
  redis.call('DEL', record(part))
  redis.call('ZREM', LEASES, part)
  redis.call('SREM', parts(sweep), part)
end

-- Ends a queued or running job, and starts the count to its expiry.
local function finish(id, status)
  local owner, kind, retention, started_at, idempotency = unpack(
    redis.call('HMGET', record(id), 'owner', 'kind', 'retention', 'started_at', 'idempotency'))
  local expires_at = now + retention
  redis.call('HSET', record(id), 'status', status, 'finished_at', now, 'expires_at', expires_at)
  redis.call('HDEL', record(id), 'stage', 'holder', 'point_bytes', 'checkpoint')
  dequeue(id)
  redis.call('ZREM', LEASES, id)
  redis.call('SREM', unfinished_of(owner), id)
  for _, part in ipairs(redis.call('SMEMBERS', parts(id))) do drop_part(id, part) end
  redis.call('UNLINK', points(id))
  if status ~= 'succeeded' then redis.call('UNLINK', output(id)) end
  recount(owner, id)
  for _, key in ipairs({record(id), request(id), output(id), idempotency or nil}) do
    redis.call('PEXPIREAT', key, expires_at)
  end
  redis.call('ZADD', EXPIRIES, expires_at, owner .. ':' .. id)
  count('ended:' .. kind .. ':' .. status)
  if started_at then observe('run', kind, now - started_at) end
  -- Without the channel, those who wait look for themselves.
  if may('PUBLISH', ENDINGS, id) then redis.call('PUBLISH', ENDINGS, id) end
end

local function cancel(id)
  local status = field(id, 'status')
  if status == 'queued' or status == 'running' then finish(id, 'cancelled') end
end
