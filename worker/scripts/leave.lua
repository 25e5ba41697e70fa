-- Keeps a running search's checkpoint in its record, for the attempt that follows if this one is lost.
-- Without room for it the search goes on, and the checkpoint before it stays.
local id, holder, checkpoint = unpack(ARGV)
if not holds(id, holder) then return nil end
if lack_of_room(owner_of(id), #checkpoint - checkpoint_bytes(id), FOR_RESULTS) then return nil end
redis.call('HSET', record(id), 'checkpoint', checkpoint)
recount(owner_of(id), whole(id))
return 1
