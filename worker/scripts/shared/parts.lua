-- The parts of a sweep, by which is meant any job that is solved in points, as a tolerance job is too,
-- and a design in every family.
--
-- A part is a job that no client sees, with the id "SWEEP.INDEX". It is claimed, renewed, reaped and fenced like
-- any other. There is one for each point, and a last one that gathers them. Only one point of a sweep waits in
-- its owner's line: claiming it puts the next at the back. So a sweep spreads over every idle worker, and the
-- owner's other jobs wait behind one of its points at most. The part that gathers may instead begin another round.

local function add_part(sweep, index, place)
  local part = sweep .. '.' .. index
  redis.call('HSET', record(part), 'format', FORMAT, 'sweep', sweep, 'index', index, 'status', 'queued',
    'progress', 0, 'attempts', 0, 'created_at', math.floor(place))
  redis.call('SADD', parts(sweep), part)
  enqueue(part, place)
end

local function offer_point(sweep)
  local total, offered, time_left = unpack(redis.call('HMGET', record(sweep), 'points', 'offered', 'time_left'))
  if tonumber(offered) < tonumber(total) and tonumber(time_left) > 0 then
    redis.call('HINCRBY', record(sweep), 'offered', 1)
    add_part(sweep, offered, instant)
  end
end

local function is_point(id)
  local sweep, index = unpack(redis.call('HMGET', record(id), 'sweep', 'index'))
  return sweep and index ~= field(sweep, 'points')
end

-- Such as "3 of 40 points". Points that have names add how each that is running stands, in its first clause.
local function stage_of(sweep, ended)
  local total, noun, names = unpack(redis.call('HMGET', record(sweep), 'points', 'noun', 'names'))
  local stage, index = ended .. ' of ' .. total .. ' ' .. (noun or 'points'), 0
  for name in string.gmatch(names or '', '%S+') do
    local own = field(sweep .. '.' .. index, 'stage')
    if own then stage = stage .. '; ' .. name .. ': ' .. string.match(own, '^[^;]*') end
    index = index + 1
  end
  return stage
end

local function advance(sweep, reached, stage)
  local progress = math.max(math.min(math.floor(1e4 * reached) / 1e4, 0.9999), field(sweep, 'progress'))
  redis.call('HSET', record(sweep), 'progress', tostring(progress), 'stage', stage)
end

-- The sweep's progress is that of its points together. It does not fall when one of them must start again.
local function add_up(sweep)
  local total, ended = field(sweep, 'points'), redis.call('HLEN', points(sweep))
  local done = ended
  for _, part in ipairs(redis.call('SMEMBERS', parts(sweep))) do done = done + (field(part, 'progress') or 0) end
  local first, from, to = unpack(redis.call('HMGET', record(sweep), 'round_first', 'round_from', 'round_to'))
  first, from, to = first or 0, from or 0, to or 1
  advance(sweep, from + (to - from) * (done - first) / (total - first), stage_of(sweep, ended))
end

local function end_point(part, outcome)
  local sweep, index, started_at = unpack(redis.call('HMGET', record(part), 'sweep', 'index', 'started_at'))
  redis.call('HSET', points(sweep), index, outcome)
  redis.call('HINCRBY', record(sweep), 'time_left', math.min(started_at - now, -1))
  redis.call('HINCRBY', record(sweep), 'point_bytes', #outcome)
  drop_part(sweep, part)
  recount(owner_of(sweep), sweep)
  add_up(sweep)
  if redis.call('SCARD', parts(sweep)) == 0 then
    add_part(sweep, field(sweep, 'points'), field(sweep, 'created_at'))
  end
end

-- Ends a running job with a problem. A point fails alone, unless for lack of room, which the next would lack too.
-- The part that gathers takes its sweep with it.
local function fail(id, problem)
  if is_point(id) and cjson.decode(problem).status ~= 507 then return end_point(id, '!' .. problem) end
  local job = field(id, 'sweep') or id
  redis.call('HSET', record(job), 'error', problem)
  finish(job, 'failed')
end
