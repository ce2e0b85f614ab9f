/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Recordings that are cut, damaged or claim too much. */

#include "recording.h"

#define N_FRAMES 6
#define INDEXES_SIZE 62 /* the two message indexes after a chunk */
#define UNCOMPRESSED_SIZE_OFFSET 25
#define SUMMARY_CRC_FROM_END 12

static const gchar *const compressions[] = { "compression=none",
  "compression=lz4", "compression=zstd" };

typedef struct {
  GPtrArray *frames;
  GByteArray *file;
  guint starts[N_FRAMES + 1]; /* of each chunk, and of the summary */
} Recording;

static Recording
record (const gchar *properties)
{
  Recording recording = { test_frames_new_gray (0, N_FRAMES) };
  g_autoptr (TestPipeline) run =
      test_recorder_new (properties, (GPtrArray *[]){ recording.frames, NULL });
  guint offset = 0;

  recording.file = test_recorder_run (run);
  fail_unless_equals_int (run->samples->len, N_FRAMES + 2);
  for (guint i = 0; i <= N_FRAMES; i++) {
    offset +=
        gst_buffer_get_size (gst_sample_get_buffer (run->samples->pdata[i]));
    recording.starts[i] = offset;
  }
  return recording;
}

static void
recording_clear (Recording *recording)
{
  g_ptr_array_unref (recording->frames);
  g_byte_array_unref (recording->file);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Recording, recording_clear)

static GByteArray *
copy_start (const GByteArray *file, guint size)
{
  return g_byte_array_append (g_byte_array_new (), file->data, size);
}

/* A bit for each frame that was played. Each must be as it was recorded. */
static guint
check_frames (const TestPipeline *run, const Recording *recording)
{
  guint played = 0;

  for (guint i = 0; i < run->samples->len; i++) {
    GstBuffer *buffer = gst_sample_get_buffer (run->samples->pdata[i]);
    guint64 index = GST_BUFFER_OFFSET (buffer);

    fail_unless (index < N_FRAMES && played >> index == 0);
    test_assert_same_frame (run->samples->pdata[i],
        recording->frames->pdata[index], GST_BUFFER_FLAG_DISCONT);
    fail_unless_equals_int (GST_BUFFER_IS_DISCONT (buffer),
        index == 0 || !(played & 1u << (index - 1)));
    played |= 1u << index;
  }
  return played;
}

GST_START_TEST (test_cut)
{
  g_auto (Recording) recording = record (compressions[__i__ / 2]);
  guint end = recording.starts[4] - INDEXES_SIZE;
  const guint sizes[] = { recording.starts[3], recording.starts[3] + 5,
    recording.starts[3] + 70, end - 40, end, end + 1, end + 31,
    recording.starts[N_FRAMES], recording.starts[N_FRAMES] + 300,
    recording.file->len - 20, recording.file->len - 1 };

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++) {
    g_autoptr (GByteArray) cut = copy_start (recording.file, sizes[i]);
    g_autoptr (TestPipeline) run = test_play (cut, __i__ % 2, 0);
    guint n_whole = sizes[i] < end ? 3 : sizes[i] < end + 99 ? 4 : N_FRAMES;
    gint64 duration;

    fail_unless_equals_int (check_frames (run, &recording), (1 << n_whole) - 1);
    fail_unless (test_pipeline_has_warning (run, "cut short"), "%u", i);
    if (__i__ % 2 == TEST_FROM_STREAM)
      continue;
    fail_unless (
        gst_element_query_duration (run->pipeline, GST_FORMAT_TIME, &duration));
    fail_unless_equals_uint64 (duration, n_whole * TEST_PERIOD);
  }
}
GST_END_TEST;

/* The footer that ends the file is then the second's, and its offsets point
 * into the first. Writers may leave out the CRC that shows this. */
GST_START_TEST (test_joined_files_play_the_first_and_say_so)
{
  g_auto (Recording) recording = record ("");
  g_autoptr (GPtrArray) frames = test_frames_new_gray (0, 2);
  g_autoptr (GByteArray) next =
      test_record ("", (GPtrArray *[]){ frames, NULL });
  g_autoptr (TestPipeline) run = NULL;

  if (__i__ / 2)
    memset (next->data + next->len - SUMMARY_CRC_FROM_END, 0, 4);
  g_byte_array_append (recording.file, next->data, next->len);
  run = test_play (recording.file, __i__ % 2, 0);
  fail_unless_equals_int (check_frames (run, &recording), (1 << N_FRAMES) - 1);
  fail_unless (test_pipeline_has_warning (run, "Another recording follows"));
}
GST_END_TEST;

/* Each byte of the chunk's header in turn, then a sample of the others. */
GST_START_TEST (test_wrong_byte_costs_one_frame)
{
  g_auto (Recording) recording = record (compressions[__i__ / 2]);
  guint start = recording.starts[2], size = recording.starts[3] - start;
  guint n_losses = 0;

  for (guint at = __i__ % 2; at < size;
       at += at < 60 || at > size - 160 ? 3 : 97) {
    g_autoptr (GByteArray) file =
        copy_start (recording.file, recording.file->len);
    g_autoptr (TestPipeline) run = NULL;
    guint played;

    file->data[start + at] ^= 1 << at % 7;
    run = test_play (file, __i__ % 2, 0);
    played = check_frames (run, &recording);
    fail_unless ((played | 4) == 63, "byte %u of %u: %x", at, size, played);
    fail_unless (played == 63 || test_pipeline_count_warnings (run) > 0);
    n_losses += played != 63;
  }
  fail_unless (n_losses > 10);
}
GST_END_TEST;

/* A zeroed sector over two chunks, missing bytes, and damage at either end. */
GST_START_TEST (test_lost_ranges)
{
  g_auto (Recording) recording = record (compressions[__i__ / 2]);
  const guint *starts = recording.starts;
  const struct {
    guint start, size;
    gboolean is_removed;
    guint played;
  } cases[] = {
    { starts[2] - 200, 512, FALSE, 0x39 },
    { starts[3] + 100, 300, TRUE, 0x37 },
    { starts[0], 100, FALSE, 0x3e },
    { starts[5] + 100, 100, FALSE, 0x1f },
    { starts[6] + 100, 1000, FALSE, 0x3f },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GByteArray) file =
        copy_start (recording.file, recording.file->len);
    g_autoptr (TestPipeline) run = NULL;

    if (cases[i].is_removed)
      g_byte_array_remove_range (file, cases[i].start, cases[i].size);
    else
      memset (file->data + cases[i].start, 0, cases[i].size);
    run = test_play (file, __i__ % 2, 0);
    fail_unless_equals_int (check_frames (run, &recording), cases[i].played);
    fail_unless (test_pipeline_has_warning (run, "damaged"), "%u", i);
  }
}
GST_END_TEST;

GST_START_TEST (test_sizes_are_limited)
{
  g_auto (Recording) recording = record ("compression=zstd");
  g_autoptr (TestPipeline) run = NULL;

  test_pipeline_assert_error (test_player_new (recording.file, __i__,
                                  "max-chunk-size=1024"),
      "max-chunk-size");
  memcpy (recording.file->data + recording.starts[1] + UNCOMPRESSED_SIZE_OFFSET,
      &(guint64){ GUINT64_TO_LE (G_GUINT64_CONSTANT (1) << 39) }, 8);
  run = test_play (recording.file, __i__, 0);
  fail_unless_equals_int (check_frames (run, &recording), 0x3d);
  fail_unless (test_pipeline_has_warning (run, "claims 549755813888 bytes"));
}
GST_END_TEST;

/* A queue drops what it holds once downstream has ended. */
GST_START_TEST (test_an_early_end_downstream_is_no_damage)
{
  g_autoptr (GPtrArray) frames = test_frames_new_gray (0, 20);
  g_autoptr (GByteArray) file =
      test_record ("", (GPtrArray *[]){ frames, NULL });
  g_autoptr (TestPipeline) run = test_player_new (file, TEST_FROM_STREAM,
      "! identity sleep-time=50000 eos-after=3");

  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 2);
  fail_unless_equals_int (test_pipeline_count_warnings (run), 0);
}
GST_END_TEST;

static GstPadProbeReturn
count_reconfigures (GstPad *pad, GstPadProbeInfo *info, gpointer count)
{
  if (GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (info)) == GST_EVENT_RECONFIGURE)
    g_atomic_int_inc ((gint *) count);
  return GST_PAD_PROBE_OK;
}

/* It would send a query, and wait for ever if a queue dropped that at the end.
 */
GST_START_TEST (test_the_source_is_not_asked_to_renegotiate)
{
  g_auto (Recording) recording = record ("");
  g_autoptr (TestPipeline) run =
      test_player_new (recording.file, TEST_FROM_STREAM, "demux.src_0");
  gint n_events = 0;

  gst_pad_add_probe (test_pipeline_get (run, "demux")->sinkpads->data,
      GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, count_reconfigures, &n_events, NULL);
  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, N_FRAMES);
  fail_unless_equals_int (n_events, 0);
}
GST_END_TEST;

static Suite *
damage_suite (void)
{
  Suite *suite = suite_create ("mcap-damage");
  TCase *tc = tcase_create ("general");

  gst_raw_meta_register ();
  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_cut, 0, 6);
  tcase_add_loop_test (tc, test_joined_files_play_the_first_and_say_so, 0, 4);
  tcase_add_loop_test (tc, test_wrong_byte_costs_one_frame, 0, 6);
  tcase_add_loop_test (tc, test_lost_ranges, 0, 6);
  tcase_add_loop_test (tc, test_sizes_are_limited, 0, 2);
  tcase_add_test (tc, test_an_early_end_downstream_is_no_damage);
  tcase_add_test (tc, test_the_source_is_not_asked_to_renegotiate);
  return suite;
}

GST_CHECK_MAIN (damage);
