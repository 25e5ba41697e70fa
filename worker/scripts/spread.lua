-- Gives up a running sweep to a round of its parts. It stays running, with no lease of its own, until the last has
-- ended. The part that gathers a round may ask for another; the answer is then 0 if no time is left for it.
local id, holder, total, progress, time_left, noun, names = unpack(ARGV)
if not holds(id, holder) then return nil end
local sweep = whole(id)
if sweep == id then
  redis.call('HSET', record(id), 'offered', 0, 'time_left', math.max(time_left, 1))
  redis.call('HDEL', record(id), 'holder')
  redis.call('ZREM', LEASES, id)
else
  if tonumber(field(sweep, 'time_left')) <= 0 then return 0 end
  redis.call('HSET', record(sweep), 'round_first', field(sweep, 'points'), 'round_from', field(sweep, 'progress'))
  drop_part(sweep, id)
end
redis.call('HSET', record(sweep), 'points', total, 'round_to', progress, 'noun', noun, 'names', names)
offer_point(sweep)
add_up(sweep)
return 1
