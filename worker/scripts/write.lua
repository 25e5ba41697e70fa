-- Stores fields of a job's output. With `links` given they are the last of `total`, and the job has succeeded.
local id, holder, links, total = unpack(ARGV, 1, 4)
-- The last part of a sweep writes the sweep's output.
local job, owner = whole(id), owner_of(id)
-- Asked again, because the first answer was lost.
if links ~= '' and field(job, 'writer') == holder then return {'written'} end
if not holds(id, holder) then return {'fenced'} end

-- The checkpoint is about to go, and must not cost the job its result.
local bytes = -checkpoint_bytes(id)
for i = 5, #ARGV, 2 do bytes = bytes + #ARGV[i + 1] - redis.call('HSTRLEN', output(job), ARGV[i]) end
-- A sweep's points were let in one by one, and its result is about to take their place.
local lack = lack_of_room(owner, bytes, FOR_RESULTS)
if lack and (job == id or lack[1] == 'store_full') then return lack end

for i = 5, #ARGV, 2 do redis.call('HSET', output(job), ARGV[i], ARGV[i + 1]) end
if links == '' then
  recount(owner, job)
  return {'written'}
end
-- A replica that has taken over may have missed fields that the old primary said were written.
if redis.call('HLEN', output(job)) < tonumber(total) then return {'incomplete'} end
redis.call('HSET', record(job), 'progress', 1, 'outputs', links, 'writer', holder)
finish(job, 'succeeded')
return {'written'}
