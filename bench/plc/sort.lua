local a, state, total = {}, 1, 0
for i = 1, 200 do a[i] = 0 end
for _ = 1, 1500 do
  for i = 1, 200 do
    state = (state * 75 + 74) % 65537
    local at = 1
    for j = i - 1, 1, -1 do
      local other = a[j]
      if other <= state then at = j + 1 break end
      a[j + 1] = other
    end
    a[at] = state
  end
  total = total + a[101]
end
print(total)
