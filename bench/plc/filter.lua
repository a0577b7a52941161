local window = {}
for i = 1, 16 do window[i] = 0.0 end
local function limit(x, low, high) if x < low then return low end if x > high then return high end return x end
local sum, level, integral, high = 0.0, 0.0, 0, 0
for n = 0, 3999999 do
  local at = (n & 15) + 1
  sum = sum + level - window[at]
  window[at] = level
  local error = (n & 1024 ~= 0 and 80 or 20) - sum / 16
  integral = limit(integral + error / 8, -50, 50)
  local power = limit(error * 2 + integral, 0, 100)
  level = (level + power / 4 - level / 8) // 1
  if level > 50 then high = high + 1 end
end
print(high)
