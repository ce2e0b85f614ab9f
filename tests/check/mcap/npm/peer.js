// Reads and writes ROS 2 bags with Foxglove's libraries, for interop.py.
//
//   node peer.js read FILE     prints the bag as JSON
//   node peer.js write FILE    takes the options and messages as JSON
//
// Arrays of bytes are hexadecimal in JSON.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";

import rosmsg from "@foxglove/rosmsg";
import common from "@foxglove/rosmsg-msgs-common";
import serialization from "@foxglove/rosmsg2-serialization";
import { McapIndexedReader, McapStreamReader, McapWriter, TempBuffer } from "@mcap/core";

const { MessageReader, MessageWriter } = serialization;
const runCodec = (name, args, input) => execFileSync(name, ["-c", ...args], { input });
const decompressHandlers = {
  lz4: (data) => runCodec("lz4", ["-d"], data),
  zstd: (data) => runCodec("zstd", ["-d"], data),
};

// ROS 2's own definition of a type, and of those in it.
function standardDefinitions(type) {
  const root = common.ros2jazzy[type.replace("/msg/", "/")];
  assert(root, `${type} is not a standard type`);
  return [root, ...root.definitions.filter((f) => f.isComplex).flatMap((f) => standardDefinitions(f.type))];
}

async function read(path) {
  const data = fs.readFileSync(path);
  const indexed = await McapIndexedReader.Initialize({ readable: new TempBuffer(data), decompressHandlers });
  const stream = new McapStreamReader({ decompressHandlers, validateCrcs: true });
  const streamed = [];
  stream.append(data);
  for (let record; (record = stream.nextRecord()); ) {
    if (record.type === "Message") streamed.push(record);
  }
  assert(stream.done());

  const messages = [];
  const found = [];
  for await (const message of indexed.readMessages({ validateCrcs: true })) found.push(message);
  const key = (m) => `${m.channelId} ${m.sequence} ${m.logTime} ${Buffer.from(m.data).toString("hex")}`;
  assert.deepEqual((found.length > 0 ? found : streamed).map(key).sort(), streamed.map(key).sort());
  for (const message of streamed) {
    const channel = indexed.channelsById.get(message.channelId);
    const schema = indexed.schemasById.get(channel.schemaId);
    const standard = standardDefinitions(schema.name);
    const embedded = rosmsg.parse(new TextDecoder().decode(schema.data), { ros2: true });
    const value = new MessageReader(embedded).readMessage(message.data);

    // `ros2 bag play` ignores the embedded definition, and a subscriber uses its own.
    assert.deepEqual(new MessageReader(standard).readMessage(message.data), value);
    assert.deepEqual(Buffer.from(new MessageWriter(standard).writeMessage(value)), Buffer.from(message.data));
    messages.push({
      topic: channel.topic, type: schema.name, encodings: [schema.encoding, channel.messageEncoding],
      metadata: Object.fromEntries(channel.metadata), logTime: message.logTime, value,
    });
  }
  const bag = { profile: indexed.header.profile, statistics: indexed.statistics, nIndexed: found.length, messages };
  console.log(JSON.stringify(bag, function (name, value) {
    if (this[name] instanceof Uint8Array) return Buffer.from(this[name]).toString("hex");
    return typeof value === "bigint" ? String(value) : value;
  }));
}

async function write(path) {
  const { options, compression, messages } = JSON.parse(fs.readFileSync(0, "utf8"));
  const compressChunk = compression && ((data) => ({ compression, compressedData: runCodec(compression, [], data) }));
  const writable = new TempBuffer();
  const writer = new McapWriter({ writable, compressChunk, ...options });
  const channels = new Map();

  await writer.start({ profile: "ros2", library: "peer.js" });
  await writer.addMetadata({ name: "rosbag2", metadata: new Map([["ROS_DISTRO", "jazzy"]]) });
  await writer.addAttachment({
    name: "notes", mediaType: "text/plain", logTime: 0n, createTime: 0n, data: new Uint8Array(300),
  });
  for (const { topic, type, logTime, value, serialized, messageEncoding = "cdr" } of messages) {
    const definitions = standardDefinitions(type);
    if (!channels.has(topic)) {
      const data = new TextEncoder().encode(rosmsg.stringify(definitions));
      const schemaId = await writer.registerSchema({ name: type, encoding: "ros2msg", data });
      channels.set(topic, await writer.registerChannel({ schemaId, topic, messageEncoding, metadata: new Map() }));
    }
    if (value && type.endsWith("Image")) value.data = Buffer.from(value.data, "hex");
    await writer.addMessage({
      channelId: channels.get(topic), sequence: 0, logTime: BigInt(logTime), publishTime: BigInt(logTime),
      data: serialized ? Buffer.from(serialized, "hex") : new MessageWriter(definitions).writeMessage(value),
    });
  }
  await writer.end();
  fs.writeFileSync(path, writable.get());
}

await { read, write }[process.argv[2]](process.argv[3]);
