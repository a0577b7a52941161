local inside = 0
for cy = -1.0, 1.0, 0.00390625 do
  for cx = -2.0, 0.5, 0.00390625 do
    local x, y, stays = 0.0, 0.0, true
    for _ = 1, 200 do
      x, y = x * x - y * y + cx, x * y * 2.0 + cy
      if x * x + y * y > 4.0 then
        stays = false
        break
      end
    end
    if stays then inside = inside + 1 end
  end
end
print((inside + 500) // 1000)
