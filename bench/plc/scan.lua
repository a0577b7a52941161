local state, total, count = 1, 0, 0
local fault, running, full, fan, was_start, was_part, was_full = false, false, false, 0, false, false, false
for _ = 1, 3000000 do
  state = (state * 75 + 74) % 65537
  local start, stop, part, jam = state & 1 ~= 0, state & 6 == 6, state & 8 ~= 0, state % 100 == 0
  fault = jam or fault and not (start and not was_start)
  was_start = start
  running = not (stop or fault) and (start or running)
  part = running and part
  if full then count = 0 elseif part and not was_part then count = count + 1 end
  was_part = part
  full = count >= 12
  local packed = full and not was_full and 1 or 0
  was_full = full
  local x = state % 100
  if x >= 70 then fan = 1 elseif x <= 30 then fan = 0 end
  total = total + packed + fan + count
end
print(total)
