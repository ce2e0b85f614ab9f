/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "reader.h"
#include "codec.h"

#include <libdeflate.h>

#define GST_CAT_DEFAULT mcap_debug

#define MAX_NAME_SIZE 1024
#define MAX_WARNINGS 20
#define SEARCH_SIZE 4096

struct McapReader {
  McapInput input;
  McapCodec *codec;
  GHashTable *schema_names; /* by id */
  GHashTable *channels_by_id;
  GPtrArray *channels;
  guint n_warnings;
  gchar *first_warning;
  gboolean has_bare_messages; /* outside chunks */

  guint64 offset; /* of the next record outside chunks */
  guint64 stop;
  gboolean quiet;
  gboolean searching; /* `offset` is not known to be a record's */
  guint64 damage_end; /* where the last damaged chunk claimed to end */

  /* The records that are being handed out. */
  GBytes *bytes;
  McapCursor records;
  gboolean records_are_cut;
};

static void
channel_free (gpointer data)
{
  McapChannel *channel = data;

  g_free (channel->topic);
  g_free (channel->type);
  g_free (channel->encoding);
  g_free (channel);
}

McapReader *
mcap_reader_new (const McapInput *input)
{
  McapReader *reader = g_new0 (McapReader, 1);

  reader->input = *input;
  reader->codec = mcap_codec_new ();
  reader->schema_names = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  reader->channels_by_id = g_hash_table_new (NULL, NULL);
  reader->channels = g_ptr_array_new_with_free_func (channel_free);
  reader->stop = MCAP_NO_STOP;
  return reader;
}

void
mcap_reader_free (McapReader *reader)
{
  mcap_codec_free (reader->codec);
  g_hash_table_unref (reader->schema_names);
  g_hash_table_unref (reader->channels_by_id);
  g_ptr_array_unref (reader->channels);
  g_clear_pointer (&reader->bytes, g_bytes_unref);
  g_free (reader->first_warning);
  g_free (reader);
}

void
mcap_reader_warn (McapReader *reader, const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  if (!reader->quiet && !reader->first_warning)
    reader->first_warning = g_strdup (text);
  if (!reader->quiet && ++reader->n_warnings <= MAX_WARNINGS)
    reader->input.warn (reader->input.owner, text);
  else
    GST_INFO_OBJECT (reader->input.owner, "%s", text);
}

gboolean
mcap_reader_is_quiet (const McapReader *reader)
{
  return reader->quiet;
}

guint
mcap_reader_count_warnings (const McapReader *reader)
{
  return reader->n_warnings;
}

const gchar *
mcap_reader_get_first_warning (const McapReader *reader)
{
  return reader->first_warning;
}

const GPtrArray *
mcap_reader_get_channels (const McapReader *reader)
{
  return reader->channels;
}

const McapChannel *
mcap_reader_find_channel (const McapReader *reader, guint id)
{
  return g_hash_table_lookup (reader->channels_by_id, GUINT_TO_POINTER (id));
}

static void
define_schema (McapReader *reader, McapCursor content)
{
  gpointer id = GUINT_TO_POINTER (mcap_take_uint (&content, 2));
  gchar *name = mcap_cursor_to_text (mcap_take_sized (&content), MAX_NAME_SIZE);

  if (id && name && !g_hash_table_contains (reader->schema_names, id))
    g_hash_table_insert (reader->schema_names, id, name);
  else
    g_free (name);
}

static void
define_channel (McapReader *reader, McapCursor content)
{
  guint id = mcap_take_uint (&content, 2);
  const gchar *type = g_hash_table_lookup (reader->schema_names,
      GUINT_TO_POINTER (mcap_take_uint (&content, 2)));
  g_autofree gchar *topic =
      mcap_cursor_to_text (mcap_take_sized (&content), MAX_NAME_SIZE);
  g_autofree gchar *encoding =
      mcap_cursor_to_text (mcap_take_sized (&content), MAX_NAME_SIZE);
  McapChannel *channel;

  if (!topic || !encoding || mcap_reader_find_channel (reader, id))
    return;
  channel = g_new (McapChannel, 1);
  *channel = (McapChannel){ id, g_steal_pointer (&topic),
    g_strdup (type ? type : ""), g_steal_pointer (&encoding) };
  g_ptr_array_add (reader->channels, channel);
  g_hash_table_insert (reader->channels_by_id, GUINT_TO_POINTER (id), channel);
}

void
mcap_reader_define (McapReader *reader, guint opcode, McapCursor content)
{
  if (opcode == MCAP_OP_SCHEMA)
    define_schema (reader, content);
  else if (opcode == MCAP_OP_CHANNEL)
    define_channel (reader, content);
}

/* Takes `bytes`, which may be NULL. */
static void
set_records (McapReader *reader, GBytes *bytes, gboolean are_cut)
{
  g_clear_pointer (&reader->bytes, g_bytes_unref);
  reader->bytes = bytes;
  reader->records = (McapCursor){ 0 };
  reader->records_are_cut = are_cut;
  if (bytes)
    reader->records.data = g_bytes_get_data (bytes, &reader->records.size);
}

void
mcap_reader_seek (McapReader *reader, guint64 start, guint64 stop,
    gboolean quiet)
{
  set_records (reader, NULL, FALSE);
  reader->offset = start;
  reader->stop = stop;
  reader->quiet = quiet;
  reader->searching = FALSE;
  reader->damage_end = 0;
}

static GstFlowReturn
read_here (McapReader *reader, gsize size, GBytes **bytes)
{
  return reader->input.read (reader->input.owner, reader->offset, size, bytes);
}

static GstFlowReturn
finish (McapReader *reader)
{
  reader->stop = 0;
  return GST_FLOW_EOS;
}

static void
warn_of_cut (McapReader *reader)
{
  mcap_reader_warn (reader,
      "The recording is cut short: its writer was killed, the disk was full or "
      "the connection broke. Every frame that was written whole is played.");
}

/* Of the bytes after the footer. */
static void
check_end (McapReader *reader, const guint8 *data, gsize size)
{
  if (size < MCAP_MAGIC_SIZE)
    warn_of_cut (reader);
  else if (size - MCAP_MAGIC_SIZE >= MCAP_MAGIC_SIZE &&
      memcmp (data + MCAP_MAGIC_SIZE, MCAP_MAGIC, MCAP_MAGIC_SIZE) == 0)
    mcap_reader_warn (reader,
        "Another recording follows from byte %" G_GUINT64_FORMAT ", and is not "
        "played. Split the file there. To join recordings, use `mcap merge`.",
        reader->offset + MCAP_END_SIZE);
}

static void
begin_search (McapReader *reader)
{
  reader->searching = TRUE;
  reader->offset++;
}

/* Stricter than a sound header, as any pixels may come by. */
static gboolean
is_landmark (const McapReader *reader, const guint8 *data, gsize size)
{
  static const guint8 cdr_start[] = { 0, 1, 0, 0 };
  const gsize data_offset = MCAP_PREFIX_SIZE + MCAP_MESSAGE_HEADER_SIZE;
  McapRecordHeader header;

  if (data[0] < MCAP_OP_MESSAGE || data[0] > MCAP_OP_MESSAGE_INDEX ||
      !mcap_record_header_parse (&header, data, size))
    return FALSE;
  if (header.opcode == MCAP_OP_CHUNK)
    return header.compression != MCAP_COMPRESSION_UNKNOWN &&
        header.records_size > 0 &&
        header.records_offset + header.records_size == header.size;
  if (!mcap_reader_find_channel (reader, header.channel_id) ||
      header.size > reader->input.max_size)
    return FALSE;
  if (header.opcode == MCAP_OP_MESSAGE_INDEX)
    return header.size > 16 && header.size % 16 == MCAP_PREFIX_SIZE + 6;
  /* Otherwise it may be in a damaged chunk, where no CRC vouches for it. */
  return reader->has_bare_messages &&
      size >= data_offset + sizeof (cdr_start) &&
      memcmp (data + data_offset, cdr_start, sizeof (cdr_start)) == 0;
}

static GstFlowReturn
search (McapReader *reader)
{
  g_autoptr (GBytes) bytes = NULL;
  GstFlowReturn flow = read_here (reader, SEARCH_SIZE + MCAP_PEEK_SIZE, &bytes);
  const guint8 *data;
  gsize size, i = 0;

  if (flow != GST_FLOW_OK)
    return flow;
  data = g_bytes_get_data (bytes, &size);
  if (size == 0)
    return finish (reader);
  while (
      i < MIN (size, SEARCH_SIZE) && !is_landmark (reader, data + i, size - i))
    i++;
  reader->offset += i;
  reader->searching = i == MIN (size, SEARCH_SIZE);
  if (!reader->searching)
    GST_LOG_OBJECT (reader->input.owner,
        "resynchronised at byte %" G_GUINT64_FORMAT, reader->offset);
  return GST_FLOW_OK;
}

/* Moves to the next record with a sound header. */
static GstFlowReturn
peek (McapReader *reader, McapRecordHeader *header, GError **error)
{
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK && reader->offset < reader->stop) {
    g_autoptr (GBytes) bytes = NULL;
    const guint8 *data;
    gsize size;

    if (reader->searching) {
      flow = search (reader);
      continue;
    }
    flow = read_here (reader, MCAP_PEEK_SIZE, &bytes);
    if (flow != GST_FLOW_OK)
      break;
    data = g_bytes_get_data (bytes, &size);

    if (size >= MCAP_MAGIC_SIZE &&
        memcmp (data, MCAP_MAGIC, MCAP_MAGIC_SIZE) == 0) {
      /* A server repeats the preamble when a camera is added. */
      reader->offset += MCAP_MAGIC_SIZE;
    } else if (reader->offset == 0) {
      g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
          "This is not an MCAP file of major version 0, as it does not begin "
          "with that magic number. A ROS 1 or SQLite bag must be converted "
          "first, with `mcap convert`.");
      return GST_FLOW_ERROR;
    } else if (mcap_record_header_parse (header, data, size)) {
      if (header->opcode == MCAP_OP_MESSAGE && header->size > MCAP_PEEK_SIZE &&
          mcap_reader_find_channel (reader, header->channel_id))
        reader->has_bare_messages = TRUE;
      if (header->opcode != MCAP_OP_FOOTER)
        return GST_FLOW_OK;
      check_end (reader, data + header->size, size - MIN (size, header->size));
      return finish (reader);
    } else if (size < MCAP_PEEK_SIZE) {
      warn_of_cut (reader);
      return finish (reader);
    } else {
      mcap_reader_warn (reader,
          "The recording is damaged at byte %" G_GUINT64_FORMAT ". Playback "
          "goes on from the next sound record.",
          reader->offset);
      begin_search (reader);
    }
  }
  return flow == GST_FLOW_OK ? GST_FLOW_EOS : flow;
}

/* More bytes after the records are new fields, or else a damaged length. */
static void
pass_chunk (McapReader *reader, const McapRecordHeader *chunk)
{
  guint64 size = chunk->records_offset + chunk->records_size;

  reader->offset += size;
  reader->searching = size != chunk->size;
}

GstFlowReturn
mcap_reader_skip (McapReader *reader, McapRecordHeader *header, guint64 *offset,
    GError **error)
{
  GstFlowReturn flow = peek (reader, header, error);

  if (flow != GST_FLOW_OK)
    return flow;
  *offset = reader->offset;
  if (header->opcode == MCAP_OP_CHUNK)
    pass_chunk (reader, header);
  else
    reader->offset += header->size;
  return GST_FLOW_OK;
}

static gboolean
check_size (McapReader *reader, guint64 size)
{
  if (size <= reader->input.max_size)
    return TRUE;
  mcap_reader_warn (reader,
      "The record at byte %" G_GUINT64_FORMAT " is skipped: it claims "
      "%" G_GUINT64_FORMAT " bytes, and the limit is %" G_GSIZE_FORMAT ". If "
      "the file is sound, raise max-chunk-size.",
      reader->offset, size, reader->input.max_size);
  return FALSE;
}

/* As many of the records as `stored` gives. */
static GBytes *
decompress (McapReader *reader, const McapRecordHeader *chunk, GBytes *stored)
{
  gsize size = g_bytes_get_size (stored);
  guint8 *records;

  if (chunk->compression == MCAP_COMPRESSION_NONE)
    return g_bytes_ref (stored);
  records = g_try_malloc (chunk->uncompressed_size);
  if (!records || size == 0)
    return g_bytes_new_take (records, 0);
  size = mcap_codec_decompress (reader->codec, chunk->compression,
      g_bytes_get_data (stored, NULL), size, records, chunk->uncompressed_size);
  return g_bytes_new_take (records, size);
}

static gboolean
is_intact (const McapRecordHeader *chunk, GBytes *records)
{
  gsize size;
  gconstpointer data = g_bytes_get_data (records, &size);

  return size == chunk->uncompressed_size &&
      (chunk->crc == 0 || libdeflate_crc32 (0, data, size) == chunk->crc);
}

/* If bytes went missing, the next chunk begins inside this one. Searching only
 * one level deep keeps the time linear in the file's size. */
static void
leave_damaged_chunk (McapReader *reader, const McapRecordHeader *chunk)
{
  guint64 end = reader->offset + chunk->records_offset + chunk->records_size;

  if (reader->offset < reader->damage_end)
    reader->offset = end - 1;
  else
    reader->damage_end = end;
  begin_search (reader);
}

static GstFlowReturn
read_chunk (McapReader *reader, const McapRecordHeader *chunk)
{
  g_autoptr (GBytes) bytes = NULL, stored = NULL, records = NULL;
  GstFlowReturn flow;
  gsize size;

  if (chunk->compression == MCAP_COMPRESSION_UNKNOWN) {
    mcap_reader_warn (reader,
        "The chunk at byte %" G_GUINT64_FORMAT " is skipped: it is damaged, or "
        "its compression is neither lz4 nor zstd.",
        reader->offset);
    begin_search (reader);
    return GST_FLOW_OK;
  }
  if (!check_size (reader,
          MAX (chunk->records_size, chunk->uncompressed_size))) {
    begin_search (reader);
    return GST_FLOW_OK;
  }
  flow =
      read_here (reader, chunk->records_offset + chunk->records_size, &bytes);
  if (flow != GST_FLOW_OK)
    return flow;
  size = MAX (g_bytes_get_size (bytes), chunk->records_offset) -
      chunk->records_offset;
  stored =
      g_bytes_new_from_bytes (bytes, g_bytes_get_size (bytes) - size, size);
  records = decompress (reader, chunk, stored);

  if (size < chunk->records_size) {
    warn_of_cut (reader);
    set_records (reader, g_steal_pointer (&records), TRUE);
    leave_damaged_chunk (reader, chunk);
  } else if (is_intact (chunk, records)) {
    set_records (reader, g_steal_pointer (&records), FALSE);
    pass_chunk (reader, chunk);
  } else {
    mcap_reader_warn (reader,
        "The chunk at byte %" G_GUINT64_FORMAT " is damaged, and its frames "
        "are lost. Playback goes on from the next one.",
        reader->offset);
    leave_damaged_chunk (reader, chunk);
  }
  return GST_FLOW_OK;
}

/* Reads the next record outside chunks. */
static GstFlowReturn
read_record (McapReader *reader, GError **error)
{
  McapRecordHeader header;
  GstFlowReturn flow = peek (reader, &header, error);
  GBytes *bytes = NULL;

  if (flow != GST_FLOW_OK)
    return flow;
  if (header.opcode == MCAP_OP_CHUNK)
    return read_chunk (reader, &header);
  if (header.opcode >= MCAP_OP_SCHEMA && header.opcode <= MCAP_OP_MESSAGE) {
    if (!check_size (reader, header.size)) {
      begin_search (reader);
      return GST_FLOW_OK;
    }
    flow = read_here (reader, header.size, &bytes);
    if (flow != GST_FLOW_OK)
      return flow;
    set_records (reader, bytes, TRUE);
  }
  reader->offset += header.size;
  return GST_FLOW_OK;
}

static gboolean
take_message (McapReader *reader, McapMessage *message)
{
  guint opcode, channel_id;
  McapCursor content = mcap_take_record (&reader->records, &opcode);

  if (content.failed && !reader->records_are_cut)
    mcap_reader_warn (reader,
        "The chunk before byte %" G_GUINT64_FORMAT " is damaged, and the rest "
        "of its frames are lost.",
        reader->offset);
  if (content.failed)
    return FALSE;
  if (opcode != MCAP_OP_MESSAGE) {
    mcap_reader_define (reader, opcode, content);
    return FALSE;
  }
  channel_id = mcap_take_uint (&content, 2);
  message->channel = mcap_reader_find_channel (reader, channel_id);
  message->sequence = mcap_take_uint (&content, 4);
  message->log_time_ns = mcap_take_uint (&content, 8);
  mcap_take (&content, 8); /* the publish time */
  message->data = mcap_take (&content, mcap_cursor_left (&content));
  if (message->channel && !content.failed)
    return TRUE;
  mcap_reader_warn (reader,
      "A message before byte %" G_GUINT64_FORMAT " is skipped: it is damaged, "
      "or the definition of its channel, %u, was lost.",
      reader->offset, channel_id);
  return FALSE;
}

GstFlowReturn
mcap_reader_next (McapReader *reader, McapMessage *message, GError **error)
{
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK) {
    while (mcap_cursor_left (&reader->records) > 0) {
      if (take_message (reader, message))
        return GST_FLOW_OK;
    }
    set_records (reader, NULL, FALSE);
    flow = read_record (reader, error);
  }
  return flow;
}
