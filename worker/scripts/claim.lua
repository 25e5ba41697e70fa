-- Answers the message of job `called` by taking the lease on whichever job's turn it is.
-- Returns {id, attempt, request, a sweep's part's index or nil, 1 for a point, checkpoint or nil}, or nil if no job waits.
local called, holder, lease = unpack(ARGV)
local running = redis.call('ZRANGE', LEASES, 0, -1)

-- The same holder asks again when the answer to its claim was lost.
local function held_already()
  for _, id in ipairs(running) do
    if redis.pcall('HGET', record(id), 'holder') == holder then return id end
  end
end

local function start_the_next()
  -- A job that an earlier release queued is in no line yet.
  if can_start(called) then line_up(called, field(called, 'created_at')) end
  local id = take_a_turn(running)
  if not id then return nil end
  if redis.call('HINCRBY', record(id), 'attempts', 1) == 1 then
    local kind, created_at, sweep = unpack(redis.call('HMGET', record(id), 'kind', 'created_at', 'sweep'))
    if sweep then offer_point(sweep) else observe('wait', kind, now - created_at) end
  end
  redis.call('HSET', record(id), 'status', 'running', 'holder', holder, 'started_at', now, 'stage', 'starting')
  return id
end

local id = held_already() or start_the_next()
if not id then return nil end
redis.call('ZADD', LEASES, now + lease, id)
return {id, field(id, 'attempts'), redis.call('GET', request(whole(id))) or '', field(id, 'index'),
  is_point(id) and 1 or 0, field(id, 'checkpoint')}
