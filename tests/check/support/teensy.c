/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "teensy.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <poll.h>
#include <stdio.h>
#include <sys/eventfd.h>

#define PAYLOAD_BYTES (TEST_TEENSY_PIXELS / 4 * 5)

/* The picture says how it was taken, in these pixels. */
enum {
  AT_SEED = 1000,
  AT_ROWS_IN_RESET,
  AT_ROWS_DELAY,
  AT_RAMP_GAIN,
  AT_CLOCK
};

#define CLOCK_STEP_HZ 12375000

/* Teensyduino's Serial is false for this long after DTR, and replies are lost.
 * A terminal does not show DTR, so the first byte after an open stands for it.
 */
#define DEAF_US 15000

struct _TestTeensy {
  TestTeensyKind kind;
  gint fd;
  gint wake_fd;
  gint quit;
  GThread *thread;
  GAsyncQueue *frames;
  GAsyncQueue *commands;

  GString *line;
  gint64 opened_at; /* 0 while the port is closed */
  gboolean slipped;
  gboolean streaming;
  guint clock_hz;
  guint config[2];
  guint window[2]; /* as written before the frame that is being read */
  guint rows_in_reset; /* of the frame that is being exposed */
  guint32 counter;
};

/* A gzip stream ends with the CRC and the length. */
static void
write_crc (const GByteArray *bytes, guint8 *crc)
{
  g_autoptr (GZlibCompressor) gzip =
      g_zlib_compressor_new (G_ZLIB_COMPRESSOR_FORMAT_GZIP, 0);
  g_autofree guint8 *out = g_malloc (bytes->len + 1024);
  gsize n_read, n_written;

  g_assert_cmpint (g_converter_convert (G_CONVERTER (gzip), bytes->data,
                       bytes->len, out, bytes->len + 1024,
                       G_CONVERTER_INPUT_AT_END, &n_read, &n_written, NULL),
      ==, G_CONVERTER_FINISHED);
  memcpy (crc, out + n_written - 8, 4);
}

void
test_teensy_add_packet (GByteArray *wire, guint type, guint8 header[52],
    gconstpointer payload, gsize size)
{
  g_autoptr (GByteArray) covered = g_byte_array_new ();

  GST_WRITE_UINT32_LE (header, 0x454E414E);
  header[4] = 1;
  header[5] = type;
  GST_WRITE_UINT16_LE (header + 6, 52);
  GST_WRITE_UINT32_LE (header + 8, size);
  g_byte_array_append (covered, header, 48);
  g_byte_array_append (covered, payload, size);
  write_crc (covered, header + 48);
  g_byte_array_append (wire, header, 52);
  g_byte_array_append (wire, payload, size);
}

/* A terminal whose other side is closed is always ready, so that is paced. */
static void
wait_for_fd (TestTeensy *teensy, gshort events)
{
  struct pollfd fds[] = { { teensy->fd, events }, { teensy->wake_fd, POLLIN } };
  eventfd_t count;

  poll (fds, 2, -1);
  if (fds[0].revents & POLLHUP)
    poll (fds + 1, 1, 1);
  eventfd_read (teensy->wake_fd, &count);
}

static void
transmit (TestTeensy *teensy, const guint8 *data, gsize size)
{
  while (size > 0 && !g_atomic_int_get (&teensy->quit)) {
    gssize n_written = write (teensy->fd, data, size);

    if (n_written < 0 && errno != EAGAIN)
      return;
    if (n_written <= 0) {
      wait_for_fd (teensy, POLLOUT);
    } else {
      data += n_written;
      size -= n_written;
    }
  }
}

static void
reply (TestTeensy *teensy, const gchar *text)
{
  g_autoptr (GByteArray) wire = g_byte_array_new ();

  if (teensy->kind != TEST_TEENSY_ALWAYS_OPEN &&
      g_get_monotonic_time () < teensy->opened_at + DEAF_US)
    return;
  test_teensy_add_packet (wire, 2, (guint8[52]){ 0 }, text, strlen (text));
  transmit (teensy, wire->data, wire->len);
}

static guint16 *
draw (guint seed)
{
  guint16 *counts = g_new (guint16, TEST_TEENSY_PIXELS);

  for (guint i = 0; i < TEST_TEENSY_PIXELS; i++)
    counts[i] = (i + seed) * 2654435761u >> 22;
  counts[AT_SEED] = seed;
  return counts;
}

static guint8 *
expose (TestTeensy *teensy)
{
  g_autofree guint16 *counts = draw (teensy->counter % 1024);
  guint8 *payload = g_malloc0 (PAYLOAD_BYTES);

  counts[AT_ROWS_IN_RESET] = teensy->rows_in_reset;
  counts[AT_ROWS_DELAY] = teensy->window[1] >> 11;
  counts[AT_RAMP_GAIN] = teensy->window[0] >> 4 & 3;
  counts[AT_CLOCK] = teensy->clock_hz / CLOCK_STEP_HZ;
  teensy->rows_in_reset = teensy->window[0] >> 8;
  for (guint i = 0; i < TEST_TEENSY_PIXELS; i++) {
    payload[i / 4 * 5 + i % 4] = counts[i] % 256;
    payload[i / 4 * 5 + 4] |= counts[i] / 256 << i % 4 * 2;
  }
  return payload;
}

/* The counter and the clock both wrap within the first frames. */
static void
send_frame (TestTeensy *teensy, TestTeensyFrame frame)
{
  g_autoptr (GByteArray) wire = g_byte_array_new ();
  g_autofree guint8 *payload = expose (teensy);
  guint32 counter = teensy->counter++ - 2;
  guint8 header[52] = { [24] = frame == TEST_FRAME_RAW_WORDS ? 2 : 1 };

  GST_WRITE_UINT32_LE (header + 12, counter);
  GST_WRITE_UINT32_LE (header + 16, counter * TEST_TEENSY_FRAME_US);
  GST_WRITE_UINT16_LE (header + 20, 320);
  GST_WRITE_UINT16_LE (header + 22, 320);
  GST_WRITE_UINT32_LE (header + 28, teensy->clock_hz);
  GST_WRITE_UINT16_LE (header + 36, teensy->window[0]);
  GST_WRITE_UINT16_LE (header + 38, teensy->window[1]);
  teensy->slipped |= frame == TEST_FRAME_SLIPPED;
  header[25] = frame == TEST_FRAME_SYNC_LOST || teensy->slipped;
  if (frame == TEST_FRAME_CONCEALED) {
    header[25] = 8;
    header[26] = 2;
    header[44] = 7;
  }
  test_teensy_add_packet (wire, 0, header, payload, PAYLOAD_BYTES);
  wire->data[5000] ^= frame == TEST_FRAME_FLIPPED_BIT;

  /* It reads the next frame while it sends this one. */
  memcpy (teensy->window, teensy->config, sizeof (teensy->window));
  if (frame != TEST_FRAME_DROPPED)
    transmit (teensy, wire->data, frame == TEST_FRAME_CUT ? 3000 : wire->len);
}

/* The firmware overrides the output mode, the idle bit and the main clock. */
static void
start (TestTeensy *teensy)
{
  guint main_clock = teensy->clock_hz == CLOCK_STEP_HZ ? 0x80
      : teensy->clock_hz == 2 * CLOCK_STEP_HZ          ? 0x40
                                                       : 0;

  if (teensy->kind == TEST_TEENSY_SLOW_START)
    return;
  teensy->config[1] = (teensy->config[1] & ~0x1C3) | main_clock;
  teensy->rows_in_reset = teensy->config[0] >> 8;
  memcpy (teensy->window, teensy->config, sizeof (teensy->window));
  teensy->slipped = FALSE;
  teensy->streaming = teensy->kind != TEST_TEENSY_NO_SENSOR;
  reply (teensy,
      teensy->streaming ? "START ok  streaming" : "START failed: no training");
  reply (teensy, "START sampling: manual");
}

static void
obey (TestTeensy *teensy, const gchar *line)
{
  g_auto (GStrv) words = g_strsplit (line, " ", 0);
  guint n_words = g_strv_length (words);

  if (teensy->kind == TEST_TEENSY_LEFT_STREAMING && teensy->counter == 0)
    send_frame (teensy, TEST_FRAME_CUT);
  if (teensy->kind == TEST_TEENSY_OTHER_SKETCH) {
    transmit (teensy, (const guint8 *) "naneye-teensy?\r\n", 16);
  } else if (g_str_equal (line, "ID")) {
    reply (teensy,
        teensy->kind == TEST_TEENSY_COLOR
            ? "naneye-teensy 0.1.0  fmt=1  cfa=GRBG  last reset: normal"
            : "naneye-teensy 0.1.0  fmt=1  cfa=MONO  last reset: normal");
  } else if (g_str_equal (line, "START")) {
    start (teensy);
  } else {
    if (g_str_equal (line, "STOP"))
      teensy->streaming = FALSE;
    else if (n_words == 2 && g_str_equal (words[0], "CLK"))
      teensy->clock_hz = strtoul (words[1], NULL, 0);
    else if (n_words == 3 && g_str_equal (words[0], "REG"))
      teensy->config[words[1][0] == '1'] = strtoul (words[2], NULL, 0);
    reply (teensy, line);
  }
}

static gboolean
serve_commands (TestTeensy *teensy)
{
  gchar bytes[128];
  gssize size = read (teensy->fd, bytes, sizeof (bytes));

  if (size < 0 && errno == EIO)
    teensy->opened_at = 0;
  if (size > 0 && teensy->opened_at == 0)
    teensy->opened_at = g_get_monotonic_time ();
  for (gssize i = 0; i < size; i++) {
    if (bytes[i] != '\n') {
      g_string_append_c (teensy->line, bytes[i]);
    } else if (teensy->line->len > 0) {
      g_async_queue_push (teensy->commands, g_strdup (teensy->line->str));
      obey (teensy, teensy->line->str);
      g_string_truncate (teensy->line, 0);
    }
  }
  return size > 0;
}

static gpointer
run_firmware (gpointer data)
{
  TestTeensy *teensy = data;
  gpointer frame;

  while (!g_atomic_int_get (&teensy->quit)) {
    if (serve_commands (teensy))
      continue;
    if (teensy->streaming && (frame = g_async_queue_try_pop (teensy->frames)))
      send_frame (teensy, GPOINTER_TO_INT (frame));
    else
      wait_for_fd (teensy, POLLIN);
  }
  return NULL;
}

TestTeensy *
test_teensy_new (gint fd, TestTeensyKind kind)
{
  TestTeensy *teensy = g_new (TestTeensy, 1);

  *teensy = (TestTeensy){ .kind = kind,
    .fd = fd,
    .wake_fd = eventfd (0, EFD_NONBLOCK),
    .frames = g_async_queue_new (),
    .commands = g_async_queue_new_full (g_free),
    .line = g_string_new (NULL),
    .clock_hz = CLOCK_STEP_HZ };
  fail_if (fcntl (fd, F_SETFL, O_NONBLOCK) < 0);
  teensy->thread = g_thread_new ("teensy", run_firmware, teensy);
  return teensy;
}

void
test_teensy_free (TestTeensy *teensy)
{
  g_atomic_int_set (&teensy->quit, TRUE);
  eventfd_write (teensy->wake_fd, 1);
  g_thread_join (teensy->thread);
  close (teensy->fd);
  close (teensy->wake_fd);
  g_async_queue_unref (teensy->frames);
  g_async_queue_unref (teensy->commands);
  g_string_free (teensy->line, TRUE);
  g_free (teensy);
}

void
test_teensy_send (TestTeensy *teensy, TestTeensyFrame frame)
{
  g_async_queue_push (teensy->frames, GINT_TO_POINTER (frame));
  eventfd_write (teensy->wake_fd, 1);
}

gchar *
test_teensy_take_commands (TestTeensy *teensy)
{
  GString *all = g_string_new (NULL);
  gchar *line;

  while ((line = g_async_queue_try_pop (teensy->commands))) {
    if (!g_str_equal (line, "ID") || !g_str_has_suffix (all->str, "ID;"))
      g_string_append_printf (all, "%s;", line);
    g_free (line);
  }
  return g_string_free (all, FALSE);
}

void
test_teensy_wait_for (TestTeensy *teensy, const gchar *command)
{
  for (;;) {
    g_autofree gchar *line = g_async_queue_pop (teensy->commands);

    if (g_str_has_prefix (line, command))
      return;
  }
}

/* The datasheet's equation, and its gains at 12.3, 24.7 and 49.1 MHz. */
static void
assert_meta (GstSample *sample, const guint16 *counts)
{
  static const gdouble gains[5][4] = { [1] = { 0.79, 0.99, 1.32, 1.97 },
    [2] = { 0.80, 1.00, 1.33, 2.00 },
    [4] = { 0.83, 1.03, 1.38, 2.07 } };
  GstRawSensorValues sensor = test_sample_get_sensor (sample);
  gdouble periods = 105616.0 - 656 * counts[AT_ROWS_IN_RESET] +
      16 * 328 * counts[AT_ROWS_DELAY];

  fail_unless (GST_RAW_SENSOR_HAS (&sensor, EXPOSURE_TIME));
  g_assert_cmpfloat_with_epsilon (sensor.exposure_time,
      periods * 12e6 / CLOCK_STEP_HZ / counts[AT_CLOCK], 0.01);
  g_assert_cmpfloat_with_epsilon (sensor.analogue_gain,
      gains[counts[AT_CLOCK]][counts[AT_RAMP_GAIN]], 0.001);
}

GstSample *
test_teensy_pull (TestTeensy *teensy, TestPipeline *run)
{
  g_autofree guint16 *counts = NULL, *expected = NULL;
  GstSample *sample;
  GstRawInfo info;

  test_teensy_send (teensy, TEST_FRAME_GOOD);
  sample = test_source_pull (run);
  counts = test_sample_get_counts (sample, &info);
  fail_unless_equals_int (info.width * info.height, TEST_TEENSY_PIXELS);
  expected = draw (counts[AT_SEED]);
  for (guint i = AT_ROWS_IN_RESET; i <= AT_CLOCK; i++)
    expected[i] = counts[i];
  test_sample_assert_counts (sample, expected);
  fail_if (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample),
      GST_BUFFER_FLAG_CORRUPTED));
  assert_meta (sample, counts);
  return sample;
}

gint
test_pty_open (gchar **path)
{
  gint fd = posix_openpt (O_RDWR | O_NOCTTY | O_CLOEXEC);

  fail_if (fd < 0 || grantpt (fd) < 0 || unlockpt (fd) < 0);
  *path = g_strdup (ptsname (fd));
  return fd;
}
