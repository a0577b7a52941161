local function steps(n)
  local s = 0
  while n ~= 1 do
    if n & 1 == 1 then n = 3 * n + 1 else n = n // 2 end
    s = s + 1
  end
  return s
end
local total = 0
for i = 1, 99999 do total = total + steps(i) end
print(total)
