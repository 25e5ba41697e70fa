-- How full the store is, and how much of it each owner has and may have.

-- The rest of the memory is for the results of jobs already accepted, and then for ending and deleting them.
local FOR_NEW_JOBS, FOR_RESULTS = 0.8, 0.97
-- Of a job's keys and its places in the indexes, as MEMORY USAGE finds them.
local OVERHEAD = 1000

-- The bytes in use, and the most that there may be, which is 0 if nothing says. `declared` is the operator's
-- word for the second, and the jobs' own sizes stand for the first where INFO is withheld.
local function memory(declared)
  local info = may('INFO', 'memory') and redis.pcall('INFO', 'memory')
  local used, most = 0, 0
  if type(info) == 'string' then
    local function figure(name) return tonumber(string.match(info, '\n' .. name .. ':(%d+)')) or 0 end
    used, most = figure('used_memory') - figure('mem_not_counted_for_evict'), figure('maxmemory')
  else
    for _, bytes in ipairs(redis.call('HVALS', USED)) do used = used + bytes end
  end
  return used, most > 0 and most or tonumber(declared) or 0
end

local function used_by(owner) return tonumber(redis.call('HGET', USED, owner)) or 0 end

-- The owner's share in bytes, or nil for no limit. `rule` is a number of bytes, 'half' or 'none'.
local function share_of(owner, rule, used, most)
  if rule ~= 'half' or most == 0 then return tonumber(rule) end
  local of_others = math.max(used - used_by(owner), 0)
  return math.max(math.floor((FOR_NEW_JOBS * most - of_others) / 2), 0)
end

-- Why the owner may not store `bytes` more, as {code, bytes that it uses, its share}; nil if it may.
local function lack_of_room(owner, bytes, fraction)
  local rule, declared = unpack(redis.call('HMGET', account(owner), 'share', 'store_bytes'))
  local used, most = memory(declared)
  if OUT_OF_MEMORY or (most > 0 and used + bytes > fraction * most) then return {'store_full'} end
  local share = share_of(owner, rule, used, most)
  if share and used_by(owner) + bytes > share then return {'share_full', used_by(owner), share} end
end

local function checkpoint_bytes(id) return redis.call('HSTRLEN', record(id), 'checkpoint') end

local function size_of(id)
  local bytes, of_output = OVERHEAD + redis.call('STRLEN', request(id)), 0
  for _, text in ipairs(redis.call('HVALS', record(id))) do bytes = bytes + #text end
  for _, part in ipairs(redis.call('SMEMBERS', parts(id))) do bytes = bytes + checkpoint_bytes(part) end
  for _, name in ipairs(redis.call('HKEYS', output(id))) do
    of_output = of_output + redis.call('HSTRLEN', output(id), name)
  end
  -- A sweep's result takes the place of its points.
  return bytes + math.max(of_output, field(id, 'point_bytes') or 0)
end

-- Brings the owner's account up to date with one job, which may be gone.
local function recount(owner, id)
  local before, bytes = redis.call('HGET', sizes_of(owner), id) or 0, 0
  if redis.call('ZSCORE', jobs_of(owner), id) then
    local is_sound, size = pcall(size_of, id)
    bytes = is_sound and size or OVERHEAD
    redis.call('HSET', sizes_of(owner), id, bytes)
  else
    redis.call('HDEL', sizes_of(owner), id)
  end
  redis.call('HINCRBY', USED, owner, bytes - before)
end

-- False if a release that kept no accounts has added or removed jobs.
local function is_counted(owner)
  return redis.call('HLEN', sizes_of(owner)) == redis.call('ZCARD', jobs_of(owner))
end
