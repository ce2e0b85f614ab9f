/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "writer.h"
#include "codec.h"

#include <libdeflate.h>

#define GST_CAT_DEFAULT mcap_debug

/* Leaves the summary within what a reader takes by default. */
#define MAX_INDEX_SIZE (MCAP_DEFAULT_MAX_SIZE - (16u << 20))
#define MESSAGE_INDEX_SIZE (MCAP_PREFIX_SIZE + 6 + 16)
/* Copied and summed at a time, so that the CRC reads from the cache. */
#define PIECE_SIZE (64u << 10)

struct McapWriter {
  GstObject *owner;
  McapCodec *codec;
  guint64 offset;
  GByteArray *preamble;
  guint preamble_written;

  /* For the summary. The first three hold whole records. */
  GByteArray *schemas;
  GByteArray *channels;
  GByteArray *chunk_indexes; /* NULL without an index */
  guint n_schemas;
  GArray *message_counts; /* guint64, by channel id - 1 */
  guint64 n_messages;
  guint32 n_chunks;
  guint64 first_time_ns;
  guint64 last_time_ns;
};

typedef struct {
  guint8 *data;
  gsize size;
  guint32 crc;
} Records;

McapWriter *
mcap_writer_new (GstObject *owner, gboolean with_index)
{
  McapWriter *writer = g_new0 (McapWriter, 1);
  GByteArray *out = g_byte_array_new ();
  guint start;

  writer->owner = owner;
  writer->codec = mcap_codec_new ();
  writer->preamble = out;
  writer->schemas = g_byte_array_new ();
  writer->channels = g_byte_array_new ();
  writer->chunk_indexes = with_index ? g_byte_array_new () : NULL;
  writer->message_counts = g_array_new (FALSE, TRUE, sizeof (guint64));

  g_byte_array_append (out, (const guint8 *) MCAP_MAGIC, MCAP_MAGIC_SIZE);
  start = mcap_begin_record (out, MCAP_OP_HEADER);
  mcap_put_string (out, "ros2");
  mcap_put_string (out, PACKAGE " " VERSION);
  mcap_end_record (out, start);
  return writer;
}

void
mcap_writer_free (McapWriter *writer)
{
  mcap_codec_free (writer->codec);
  g_byte_array_unref (writer->preamble);
  g_byte_array_unref (writer->schemas);
  g_byte_array_unref (writer->channels);
  g_clear_pointer (&writer->chunk_indexes, g_byte_array_unref);
  g_array_unref (writer->message_counts);
  g_free (writer);
}

/* Definitions stay out of chunks, so that a damaged chunk takes none along. */
static void
end_definition (McapWriter *writer, GByteArray *group, guint start)
{
  mcap_end_record (group, start);
  start -= MCAP_PREFIX_SIZE;
  g_byte_array_append (writer->preamble, group->data + start,
      group->len - start);
}

guint
mcap_writer_add_schema (McapWriter *writer, const gchar *name,
    const gchar *definition)
{
  GByteArray *out = writer->schemas;
  guint start;

  if (writer->n_schemas == G_MAXUINT16)
    return 0;
  start = mcap_begin_record (out, MCAP_OP_SCHEMA);
  mcap_put_uint (out, ++writer->n_schemas, 2);
  mcap_put_string (out, name);
  mcap_put_string (out, "ros2msg");
  mcap_put_string (out, definition);
  end_definition (writer, out, start);
  return writer->n_schemas;
}

guint
mcap_writer_add_channel (McapWriter *writer, guint schema_id,
    const gchar *topic)
{
  static const gchar qos_key[] = "offered_qos_profiles";
  GByteArray *out = writer->channels;
  guint id = writer->message_counts->len + 1;
  guint start;

  if (id > G_MAXUINT16)
    return 0;
  g_array_set_size (writer->message_counts, id);
  start = mcap_begin_record (out, MCAP_OP_CHANNEL);
  mcap_put_uint (out, id, 2);
  mcap_put_uint (out, schema_id, 2);
  mcap_put_string (out, topic);
  mcap_put_string (out, "cdr");
  /* The profile demands this key. Empty, it gives rosbag2's default QoS. */
  mcap_put_uint (out, 4 + strlen (qos_key) + 4, 4);
  mcap_put_string (out, qos_key);
  mcap_put_string (out, "");
  end_definition (writer, out, start);
  return id;
}

GstBuffer *
mcap_writer_get_preamble (const McapWriter *writer)
{
  return gst_buffer_new_memdup (writer->preamble->data, writer->preamble->len);
}

GstBuffer *
mcap_writer_write_preamble (McapWriter *writer)
{
  guint size = writer->preamble->len - writer->preamble_written;
  GstBuffer *buffer =
      gst_buffer_new_memdup (writer->preamble->data + writer->preamble_written,
          size);

  writer->preamble_written += size;
  writer->offset += size;
  return buffer;
}

static gsize
message_length (const McapOutMessage *message)
{
  return MCAP_MESSAGE_HEADER_SIZE + message->head->len + message->body_size +
      message->n_zeros;
}

/* Without `data`, appends zeros. */
static void
append (Records *records, const guint8 *data, gsize size)
{
  for (gsize done = 0; done < size; done += PIECE_SIZE) {
    gsize n = MIN (PIECE_SIZE, size - done);
    guint8 *to = records->data + records->size;

    if (data)
      memcpy (to, data + done, n);
    else
      memset (to, 0, n);
    records->crc = libdeflate_crc32 (records->crc, to, n);
    records->size += n;
  }
}

static void
append_message (McapWriter *writer, Records *records,
    const McapOutMessage *message, guint64 log_time_ns)
{
  guint64 *count =
      &g_array_index (writer->message_counts, guint64, message->channel_id - 1);
  g_autoptr (GByteArray) header = g_byte_array_new ();

  mcap_put_uint (header, MCAP_OP_MESSAGE, 1);
  mcap_put_uint (header, message_length (message), 8);
  mcap_put_uint (header, message->channel_id, 2);
  mcap_put_uint (header, ++*count, 4);
  mcap_put_uint (header, log_time_ns, 8);
  mcap_put_uint (header, log_time_ns, 8);
  append (records, header->data, header->len);
  append (records, message->head->data, message->head->len);
  append (records, message->body, message->body_size);
  append (records, NULL, message->n_zeros);
}

static void
put_chunk_header (guint8 *to, const McapRecordHeader *chunk,
    guint64 log_time_ns)
{
  g_autoptr (GByteArray) out = g_byte_array_new ();

  mcap_put_uint (out, MCAP_OP_CHUNK, 1);
  mcap_put_uint (out, chunk->size - MCAP_PREFIX_SIZE, 8);
  mcap_put_uint (out, log_time_ns, 8);
  mcap_put_uint (out, log_time_ns, 8);
  mcap_put_uint (out, chunk->uncompressed_size, 8);
  mcap_put_uint (out, chunk->crc, 4);
  mcap_put_string (out, mcap_compression_name (chunk->compression));
  mcap_put_uint (out, chunk->records_size, 8);
  memcpy (to, out->data, out->len);
}

static void
put_message_indexes (guint8 *to, const McapOutMessage *messages,
    guint n_messages, guint64 log_time_ns)
{
  g_autoptr (GByteArray) out = g_byte_array_new ();
  guint64 offset = 0;

  for (guint i = 0; i < n_messages; i++) {
    guint start = mcap_begin_record (out, MCAP_OP_MESSAGE_INDEX);

    mcap_put_uint (out, messages[i].channel_id, 2);
    mcap_put_uint (out, 16, 4);
    mcap_put_uint (out, log_time_ns, 8);
    mcap_put_uint (out, offset, 8);
    mcap_end_record (out, start);
    offset += MCAP_PREFIX_SIZE + message_length (&messages[i]);
  }
  memcpy (to, out->data, out->len);
}

static void
index_chunk (McapWriter *writer, const McapRecordHeader *chunk,
    const McapOutMessage *messages, guint n_messages, guint64 log_time_ns)
{
  GByteArray *out = writer->chunk_indexes;
  guint start = mcap_begin_record (out, MCAP_OP_CHUNK_INDEX);

  mcap_put_uint (out, log_time_ns, 8);
  mcap_put_uint (out, log_time_ns, 8);
  mcap_put_uint (out, writer->offset, 8);
  mcap_put_uint (out, chunk->size, 8);
  mcap_put_uint (out, n_messages * 10, 4);
  for (guint i = 0; i < n_messages; i++) {
    mcap_put_uint (out, messages[i].channel_id, 2);
    mcap_put_uint (out, writer->offset + chunk->size + i * MESSAGE_INDEX_SIZE,
        8);
  }
  mcap_put_uint (out, n_messages * MESSAGE_INDEX_SIZE, 8);
  mcap_put_string (out, mcap_compression_name (chunk->compression));
  mcap_put_uint (out, chunk->records_size, 8);
  mcap_put_uint (out, chunk->uncompressed_size, 8);
  mcap_end_record (out, start);

  /* An index has every chunk or none. */
  if (out->len > MAX_INDEX_SIZE) {
    GST_WARNING_OBJECT (writer->owner,
        "the index is full after %u chunks: readers will scan this file",
        writer->n_chunks);
    g_clear_pointer (&writer->chunk_indexes, g_byte_array_unref);
  }
}

static void
count_chunk (McapWriter *writer, guint n_messages, guint64 log_time_ns)
{
  if (writer->n_messages == 0 || log_time_ns < writer->first_time_ns)
    writer->first_time_ns = log_time_ns;
  writer->last_time_ns = MAX (writer->last_time_ns, log_time_ns);
  writer->n_messages += n_messages;
  writer->n_chunks++;
}

GstBuffer *
mcap_writer_write_chunk (McapWriter *writer, const McapOutMessage *messages,
    guint n_messages, guint64 log_time_ns, McapCompression compression)
{
  McapRecordHeader chunk = { .compression = compression,
    .records_offset =
        MCAP_PREFIX_SIZE + 40 + strlen (mcap_compression_name (compression)) };
  gboolean compresses = compression != MCAP_COMPRESSION_NONE;
  gsize indexes_size = n_messages * MESSAGE_INDEX_SIZE;
  g_autofree guint8 *out = NULL, *plain = NULL;
  Records records = { 0 };
  gsize size;

  for (guint i = 0; i < n_messages; i++)
    chunk.uncompressed_size += MCAP_PREFIX_SIZE + message_length (&messages[i]);
  chunk.records_size = mcap_codec_bound (compression, chunk.uncompressed_size);
  out = g_try_malloc (chunk.records_offset + chunk.records_size + indexes_size);
  if (compresses)
    plain = g_try_malloc (chunk.uncompressed_size);
  if (!out || (compresses && !plain))
    return NULL;

  records.data = compresses ? plain : out + chunk.records_offset;
  for (guint i = 0; i < n_messages; i++)
    append_message (writer, &records, &messages[i], log_time_ns);
  if (compresses)
    chunk.records_size = mcap_codec_compress (writer->codec, compression, plain,
        records.size, out + chunk.records_offset, chunk.records_size);
  if (chunk.records_size == 0)
    return NULL;
  chunk.crc = records.crc;
  chunk.size = chunk.records_offset + chunk.records_size;
  put_chunk_header (out, &chunk, log_time_ns);
  put_message_indexes (out + chunk.size, messages, n_messages, log_time_ns);

  count_chunk (writer, n_messages, log_time_ns);
  if (writer->chunk_indexes)
    index_chunk (writer, &chunk, messages, n_messages, log_time_ns);
  size = chunk.size + indexes_size;
  writer->offset += size;
  return gst_buffer_new_wrapped (g_steal_pointer (&out), size);
}

static GByteArray *
make_statistics (const McapWriter *writer)
{
  const GArray *counts = writer->message_counts;
  GByteArray *out = g_byte_array_new ();
  guint start = mcap_begin_record (out, MCAP_OP_STATISTICS);

  mcap_put_uint (out, writer->n_messages, 8);
  mcap_put_uint (out, writer->n_schemas, 2);
  mcap_put_uint (out, counts->len, 4);
  mcap_put_uint (out, 0, 4); /* attachments */
  mcap_put_uint (out, 0, 4); /* metadata */
  mcap_put_uint (out, writer->n_chunks, 4);
  mcap_put_uint (out, writer->first_time_ns, 8);
  mcap_put_uint (out, writer->last_time_ns, 8);
  mcap_put_uint (out, counts->len * 10, 4);
  for (guint i = 0; i < counts->len; i++) {
    mcap_put_uint (out, i + 1, 2);
    mcap_put_uint (out, g_array_index (counts, guint64, i), 8);
  }
  mcap_end_record (out, start);
  return out;
}

GstBuffer *
mcap_writer_write_end (McapWriter *writer)
{
  g_autoptr (GByteArray) statistics = make_statistics (writer);
  g_autoptr (GByteArray) offsets = g_byte_array_new ();
  const GByteArray *groups[] = { writer->schemas, writer->channels, statistics,
    writer->chunk_indexes };
  GByteArray *out = g_byte_array_new ();
  guint start, summary_start, offsets_start, size;

  /* The data section has no CRC of its own, as each chunk has one. */
  start = mcap_begin_record (out, MCAP_OP_DATA_END);
  mcap_put_uint (out, 0, 4);
  mcap_end_record (out, start);

  summary_start = out->len;
  for (guint i = 0; i < G_N_ELEMENTS (groups); i++) {
    if (!groups[i] || groups[i]->len == 0)
      continue;
    start = mcap_begin_record (offsets, MCAP_OP_SUMMARY_OFFSET);
    mcap_put_uint (offsets, groups[i]->data[0], 1);
    mcap_put_uint (offsets, writer->offset + out->len, 8);
    mcap_put_uint (offsets, groups[i]->len, 8);
    mcap_end_record (offsets, start);
    g_byte_array_append (out, groups[i]->data, groups[i]->len);
  }
  offsets_start = out->len;
  g_byte_array_append (out, offsets->data, offsets->len);

  mcap_put_uint (out, MCAP_OP_FOOTER, 1);
  mcap_put_uint (out, MCAP_FOOTER_SIZE, 8);
  mcap_put_uint (out, writer->offset + summary_start, 8);
  mcap_put_uint (out, writer->offset + offsets_start, 8);
  mcap_put_uint (out,
      libdeflate_crc32 (0, out->data + summary_start, out->len - summary_start),
      4);
  g_byte_array_append (out, (const guint8 *) MCAP_MAGIC, MCAP_MAGIC_SIZE);

  size = out->len;
  writer->offset += size;
  GST_INFO_OBJECT (writer->owner,
      "closing the file: %u chunks, %" G_GUINT64_FORMAT " bytes, %s index",
      writer->n_chunks, writer->offset, writer->chunk_indexes ? "an" : "no");
  return gst_buffer_new_wrapped (g_byte_array_free (out, FALSE), size);
}
