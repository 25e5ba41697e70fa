-- Ends a part of a sweep with its point's figures.
local id, holder, point = unpack(ARGV)
if not holds(id, holder) then return {'fenced'} end
local lack = lack_of_room(owner_of(id), #point - checkpoint_bytes(id), FOR_RESULTS)
if lack then return lack end
end_point(id, point)
return {'written'}
