-- The heartbeat: extends the lease and records any progress. Returns nil if the attempt should stop.
local id, holder, lease, progress, stage = unpack(ARGV)
if not holds(id, holder) then return nil end
redis.call('ZADD', LEASES, now + lease, id)
if progress then
  redis.call('HSET', record(id), 'progress', progress, 'stage', stage)
  if is_point(id) then
    add_up(whole(id))
  elseif whole(id) ~= id and tonumber(progress) > 0 then
    -- The part that gathers speaks for the whole sweep.
    advance(whole(id), progress, stage)
  end
end
return 1
