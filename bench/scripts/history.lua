local day, bins, floor = {}, {}, math.floor
for k = 1, 1440 do day[k] = k * 37 % 1000 + 0.0 end
for k = 1, 50 do bins[k] = 0.0 end
for _ = 1, 10000 do
  for k = 1, 1440 do
    local bin = floor(day[k] * 0.03125) + 1
    bins[bin] = bins[bin] + 1.0
  end
end
print(floor(bins[7]))
