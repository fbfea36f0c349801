-- Decodes the captures of d3sync's --pcap. Copy it into Wireshark's folder of Lua plug-ins, or run
--   tshark -X lua_script:d3sync.lua -r FILE
-- Each packet of the link type USER0 begins with: protocol (1 byte), trial (2), the sender's index (2; FFFF if
-- not known), airtime in microseconds (4), and a count (1) of the nodes at which it was spoilt (2 each).

local d3sync = Proto("d3sync", "d3sync")

local KINDS = {
  [0x0] = "beacon", [0x1] = "broadcast", [0x2] = "addressed", [0x3] = "reliable", [0x4] = "ack", [0x5] = "report",
  [0x6] = "routed broadcast", [0x7] = "routed addressed", [0x8] = "routed reliable", [0x9] = "routed ack",
  [0xA] = "hello", [0xF] = "test packet",
}
-- Of a later protocol than this, only the bytes are shown.
local LAST_PROTOCOL = 5
-- From this protocol on, all data is of kind 1, and is made of chunks.
local FIRST_WITH_CHUNKS = 4
local CHUNKS = { [0] = "whole", "status", "holes", "fragment", "short broadcast" }
local TYPES = { [0] = "routes", "datagram", "broadcast", "reliable", "confirmation", "echo", "mark", "first reliable" }
local ENVELOPES = { [0] = "routes", "datagram", "flood", "reliable", "open", "offer", "ack", "reset", "echo" }

local f = {}
local function field(make, key, label, ...)
  f[key] = make("d3sync." .. key, label, ...)
end
local function number(key, label, names, mask)
  field(ProtoField.uint32, key, label, base.DEC, names, mask)
end

number("protocol", "Protocol")
number("trial", "Trial")
number("node", "Sending node")
number("airtime_us", "Airtime, us")
number("spoilt_at", "Spoilt at node")
number("kind", "Kind", KINDS)
number("sender", "Sender's ID")
number("receiver", "Receiver's ID")
number("slot", "Slot (in a ring, the sender's count modulo 256)")
number("frame", "Frame")
number("echo", "Echo")
number("window", "Window, slots")
number("weight", "Weight")
number("scatter", "Cell, counted from the position")
number("next_position", "Next position")
number("neighbour", "Neighbour's ID")
number("position", "Position")
number("quality", "Quality, in 15ths")
number("drowned", "Heard in quiet cells alone")
number("message", "Message number")
number("session", "Session")
number("segment", "Segment")
number("envelope", "Envelope", ENVELOPES)
number("chunk", "Chunk", CHUNKS)
number("number", "Number on this hop")
number("offset", "Offset")
number("type", "Type", TYPES)
number("origin", "Origin's ID")
number("destination", "Destination's ID")
number("port", "Port")
number("counter", "Counter")
field(ProtoField.bool, "sealed", "Sealed")
field(ProtoField.bool, "goodbye", "Goodbye")
field(ProtoField.bool, "confirmed", "Confirmed")
field(ProtoField.bytes, "salt", "Salt")
field(ProtoField.bytes, "content", "Content")
d3sync.fields = f

local function add_bits(tree, key, range, first, count)
  tree:add(f[key], range, range:bitfield(first, count))
end

local function add_content(tree, packet, from, to)
  if to > from then tree:add(f.content, packet(from, to - from)) end
end

local function entries(tree, packet, from, to)
  for at = from, to - 7, 7 do
    if packet(at, 3):uint() ~= 0 then
      local entry = tree:add(f.neighbour, packet(at, 3))
      add_bits(entry, "position", packet(at + 3, 2), 4, 12)
      add_bits(entry, "drowned", packet(at + 5, 1), 3, 1)
      add_bits(entry, "quality", packet(at + 5, 1), 4, 4)
    end
  end
end

local function beacon(tree, packet)
  local flags = packet(1, 1)
  tree:add(f.confirmed, flags, flags:bitfield(6, 1) == 1)
  tree:add(f.goodbye, flags, flags:bitfield(7, 1) == 1)
  if flags:bitfield(0, 1) == 0 or packet:len() < 25 then
    tree:add(f.slot, packet(9, 1))
    tree:add(f.echo, packet(10, 3))
    tree:add(f.window, packet(13, 2))
    return
  end
  add_bits(tree, "frame", packet(9, 3), 0, 20)
  add_bits(tree, "slot", packet(11, 2), 4, 12)
  tree:add(f.weight, packet(13, 1), packet(13, 1):bitfield(0, 4) + 1)
  add_bits(tree, "window", packet(13, 2), 4, 12)
  add_bits(tree, "scatter", packet(18, 2), 0, 12)
  add_bits(tree, "next_position", packet(19, 2), 4, 12)
  entries(tree, packet, 23, math.min(packet(17, 1):uint() - 2, packet:len()))
end

-- A router's header shows in the first packet of a broadcast. Reliable segments do not say which is first.
local function envelope(tree, packet, from, to)
  if to <= from then return end
  add_bits(tree, "envelope", packet(from, 1), 4, 4)
  if packet(from, 1):bitfield(4, 4) ~= 0 and to - from >= 14 then
    tree:add(f.origin, packet(from + 3, 3))
    tree:add(f.destination, packet(from + 6, 3))
    tree:add(f.port, packet(from + 9, 1))
  end
end

local function data(tree, packet, kind, to)
  local plain = kind > 5 and kind - 5 or kind
  local at = plain == 1 and 5 or 8
  if to < at + 4 then return end
  if plain > 1 then tree:add(f.receiver, packet(5, 3)) end
  tree:add(plain > 2 and f.session or f.message, packet(at, 2))
  if plain > 2 then add_bits(tree, "segment", packet(at + 2, 2), 1, 15) end
  if kind == 6 and packet(at + 3, 1):bitfield(1, 7) == 0 then envelope(tree, packet, at + 4, to) end
  add_content(tree, packet, at + 4, to)
end

-- Shows the fields of an envelope's header that lie before `to`.
local function header(tree, packet, from, to)
  if from >= to then return end
  local flags = packet(from, 1)
  add_bits(tree, "type", flags, 5, 3)
  local at = from + 3 + flags:bitfield(1, 1) + flags:bitfield(0, 1)
  for _, part in ipairs({ { 2, "port", 1, 1 }, { 4, "origin", 3, 4 }, { 3, "destination", 3, 3 } }) do
    if flags:bitfield(part[1], 1) == 1 then
      if at + part[3] <= to then tree:add(f[part[2]], packet(at, part[3])) end
      at = at + part[4]
    end
  end
end

local function chunk(tree, packet, head, at, to)
  local is_fragment, for_all = head:bitfield(2, 1) == 1, head:bitfield(3, 1) == 1
  local kind = is_fragment and 3 or head:bitfield(4, 2)
  local part = tree:add(f.chunk, head, kind)
  if not for_all then
    if at + 3 > to then return end
    part:add(f.receiver, packet(at, 3))
    at = at + 3
  end
  if (is_fragment or not for_all) and at < to then
    part:add(f.number, packet(at, 1))
    at = at + 1
  end
  if is_fragment and at < to then
    local offset = 256 * head:bitfield(4, 4) + packet(at, 1):uint()
    part:add(f.offset, packet(at, 1), offset)
    at = at + 1
    if offset == 0 then header(part, packet, at + 4, to) end
  elseif kind == 0 then
    header(part, packet, at, to)
  end
  add_content(part, packet, at, to)
end

local function chunks(tree, packet, to)
  local at = 5
  while at < to do
    local head = packet(at, 1)
    if head:bitfield(0, 1) == 1 then
      add_content(tree:add(f.chunk, head, 4), packet, at + 4 + head:bitfield(1, 1), to)
      return
    end
    local from = at + 1 + head:bitfield(1, 1)
    if from > to then return end
    local last = from == at + 2 and math.min(to, from + packet(at + 1, 1):uint()) or to
    chunk(tree, packet, head, from, last)
    at = last
  end
end

-- Returns the sender's ID, if the packet is long enough to have one.
local function body(tree, packet, kind, sealed, has_chunks)
  if kind == 0 and packet:len() >= 17 then
    beacon(tree, packet)
    return packet(6, 3)
  elseif kind == 0xA and packet:len() >= 16 then
    tree:add(f.salt, packet(4, 8))
    tree:add(f.counter, packet(12, 4))
    return packet(1, 3)
  elseif kind >= 1 and kind <= 9 and packet:len() >= 5 then
    local to = math.min(packet(1, 1):uint() - 2, packet:len())
    if kind == 5 then
      entries(tree, packet, 5, to)
    elseif sealed then
      add_content(tree, packet, 5, to)
    elseif has_chunks then
      chunks(tree, packet, to)
    else
      data(tree, packet, kind, to)
    end
    return packet(2, 3)
  end
end

function d3sync.dissector(buffer, info, root)
  local tree = root:add(d3sync, buffer())
  info.cols.protocol = "d3sync"
  tree:add(f.protocol, buffer(0, 1))
  tree:add(f.trial, buffer(1, 2))
  if buffer(3, 2):uint() ~= 0xFFFF then tree:add(f.node, buffer(3, 2)) end
  tree:add(f.airtime_us, buffer(5, 4))
  local spoilt = buffer(9, 1):uint()
  for i = 0, spoilt - 1 do tree:add(f.spoilt_at, buffer(10 + 2 * i, 2)) end

  local start = 10 + 2 * spoilt
  local protocol = buffer(0, 1):uint()
  if protocol < 1 or protocol > LAST_PROTOCOL then
    add_content(tree, buffer, start, buffer:len())
    info.cols.info = "packet of protocol " .. protocol
    return
  end
  local version = start < buffer:len() and buffer(start, 1):bitfield(0, 4)
  local kind = (version == 1 or version == 2) and buffer(start, 1):bitfield(4, 4)
  local has_chunks = protocol >= FIRST_WITH_CHUNKS
  local words = has_chunks and kind == 1 and "data" or KINDS[kind] or "foreign packet"
  if KINDS[kind] then
    local packet = buffer(start):tvb()
    tree:add(f.kind, packet(0, 1), kind):set_text("Kind: " .. words .. " (" .. kind .. ")")
    tree:add(f.sealed, packet(0, 1), version == 2)
    local sender = body(tree, packet, kind, version == 2, has_chunks)
    if sender then
      tree:add(f.sender, sender)
      info.cols.src = tostring(sender:uint())
    end
  end
  info.cols.info = (version == 2 and "sealed " or "") .. words .. (spoilt > 0 and ", spoilt at " .. spoilt or "")
end

DissectorTable.get("wtap_encap"):add(wtap_encaps.USER0, d3sync)
