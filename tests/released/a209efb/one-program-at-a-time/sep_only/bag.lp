max
 2 hat + 3 map + 1
st
 hat + map <= 1
binary
 hat map
end
