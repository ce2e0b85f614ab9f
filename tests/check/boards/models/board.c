/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The test bed: its nodes, and the way from an ioctl to a model. */

#include "kernel.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>

static UMockdevIoctlData *
resolve (GPtrArray *keep, UMockdevIoctlData *data, gsize offset, gsize size)
{
  UMockdevIoctlData *child =
      umockdev_ioctl_data_resolve (data, offset, size, NULL);

  g_assert_nonnull (child);
  g_ptr_array_add (keep, child);
  return child;
}

static void
resolve_i2c (GPtrArray *keep, UMockdevIoctlData *call)
{
  guint n = ((struct i2c_rdwr_ioctl_data *) call->data)->nmsgs;
  UMockdevIoctlData *messages =
      resolve (keep, call, 0, n * sizeof (struct i2c_msg));

  for (guint i = 0; i < n; i++)
    resolve (keep, messages,
        i * sizeof (struct i2c_msg) + offsetof (struct i2c_msg, buf),
        ((struct i2c_msg *) messages->data)[i].len);
}

static guint
count_links (TestBoard *board, guint entity)
{
  struct media_entity_desc found = { .id = entity };

  media_ioctl (board, MEDIA_IOC_ENUM_ENTITIES, &found);
  return found.links;
}

/* Fetches an argument with all that it points to, as copy_from_user() would. */
static gpointer
fetch (TestBoard *board, GPtrArray *keep, gulong request,
    UMockdevIoctlData *arg)
{
  gsize size = request == I2C_RDWR ? sizeof (struct i2c_rdwr_ioctl_data)
      : request == I2C_FUNCS       ? sizeof (gulong)
                                   : _IOC_SIZE (request);
  UMockdevIoctlData *data = size ? resolve (keep, arg, 0, size) : arg;
  gpointer argument = data->data;

  if (request == I2C_RDWR) {
    resolve_i2c (keep, data);
  } else if (request == VIDIOC_G_EXT_CTRLS || request == VIDIOC_S_EXT_CTRLS) {
    resolve (keep, data, offsetof (struct v4l2_ext_controls, controls),
        ((struct v4l2_ext_controls *) argument)->count *
            sizeof (struct v4l2_ext_control));
  } else if (request == MEDIA_IOC_ENUM_LINKS) {
    resolve (keep, data, offsetof (struct media_links_enum, links),
        count_links (board, ((struct media_links_enum *) argument)->entity) *
            sizeof (struct media_link_desc));
  } else if ((request == VIDIOC_QUERYBUF || request == VIDIOC_QBUF ||
                 request == VIDIOC_DQBUF) &&
      board->receiver->planar) {
    resolve (keep, data, offsetof (struct v4l2_buffer, m.planes),
        sizeof (struct v4l2_plane));
  }
  return argument;
}

static gint
dispatch (TestBoard *board, UMockdevIoctlClient *client, gulong request,
    gpointer argument)
{
  const gchar *node =
      umockdev_ioctl_client_get_devnode (client) + strlen ("/dev/");
  const TestEntity *entity;

  if (!g_object_get_data (G_OBJECT (client), "boot"))
    g_object_set_data (G_OBJECT (client), "boot",
        GUINT_TO_POINTER (board->n_boots));

  /* A descriptor does not come back with the device. */
  if (board->unplugged ||
      GPOINTER_TO_UINT (g_object_get_data (G_OBJECT (client), "boot")) !=
          board->n_boots)
    return -ENODEV;
  if (board->receiver->has_ring)
    tegra_pass_time (board);
  if (g_str_has_prefix (node, "i2c"))
    return i2c_ioctl (board, request, argument);
  if (g_str_has_prefix (node, "gpio"))
    return gpio_ioctl (board, request, argument);
  if (g_str_has_prefix (node, "media"))
    return media_ioctl (board, request, argument);
  if (g_str_equal (node, "video0"))
    return video_ioctl (board, client, request, argument);
  if (g_str_has_prefix (node, "video"))
    return request == VIDIOC_QUERYCAP
        ? video_ioctl (board, client, request, argument)
        : -ENOTTY;

  for (guint id = SENSOR; (entity = graph_get_entity (board, id)); id++) {
    if (g_str_equal (entity->node, node))
      return subdev_ioctl (board, id, request, argument);
  }
  return -ENOTTY;
}

static gboolean
handle_ioctl (UMockdevIoctlBase *handler, UMockdevIoctlClient *client,
    TestBoard *board)
{
  g_autoptr (GPtrArray) keep = g_ptr_array_new_with_free_func (g_object_unref);
  gulong request = umockdev_ioctl_client_get_request (client);
  gint result;

  g_mutex_lock (&board->lock);
  result = dispatch (board, client, request,
      fetch (board, keep, request, umockdev_ioctl_client_get_arg (client)));
  g_mutex_unlock (&board->lock);
  umockdev_ioctl_client_complete (client, MAX (result, -1),
      result < 0 ? -result : 0);
  return TRUE;
}

/* With contents a node is a plain file, which can be mapped. */
static void
add_node (TestBoard *board, const gchar *name, const gchar *subsystem,
    guint major, guint minor)
{
  gchar *path = g_strconcat ("/dev/", name, NULL);
  g_autofree gchar *record =
      g_strdup_printf ("P: /devices/%s\nN: %s=00\nE: DEVNAME=%s\nE: "
                       "SUBSYSTEM=%s\nA: dev=%u:%u\n",
          name, name, path, subsystem, major, minor);

  fail_unless (umockdev_testbed_add_from_string (board->testbed, record, NULL));
  fail_unless (umockdev_testbed_attach_ioctl (board->testbed, path,
      board->handler, NULL));
  g_ptr_array_add (board->nodes, path);
}

static void
add_device_tree (TestBoard *board)
{
  g_autofree gchar *sys = umockdev_testbed_get_sys_dir (board->testbed);
  g_autofree gchar *folder =
      g_build_filename (sys, "firmware/devicetree/base", NULL);
  g_autofree gchar *file = g_build_filename (folder, "compatible", NULL);
  g_autofree gchar *names = g_strdup (board->receiver->compatible);
  gsize size = strlen (names) + 1;

  g_mkdir_with_parents (folder, 0755);
  fail_unless (
      g_file_set_contents (file, g_strdelimit (names, " ", 0), size, NULL));
}

static void
add_nodes (TestBoard *board)
{
  const TestEntity *entity;

  add_node (board, "i2c-10", "i2c-dev", 89, 10);
  if (board->receiver->compatible)
    add_device_tree (board);
  if (board->receiver->has_ring) {
    add_node (board, "gpiochip0", "gpio", 254, 0);
    board->line_fd = open ("/dev/gpiochip0", O_RDWR);
  }
  if (!board->receiver->entities) {
    add_node (board, "video0", "video4linux", 81, 0);
    return;
  }
  add_node (board, "media0", "media", 239, 0);
  for (guint id = SENSOR; (entity = graph_get_entity (board, id)); id++)
    add_node (board, entity->node, "video4linux", 81, id);
}

static void
boot (TestBoard *board)
{
  video_release (board);
  chip_set_power (board, FALSE);
  board->n_boots++;
  board->n_controls = 0;
  board->skip_upload = board->skip_reset = board->controls_stream = FALSE;
  graph_reset (board);
  if (board->receiver->is_tegra)
    tegra_add_controls (board);
  if (board->driver->probe)
    board->driver->probe (board);
}

TestBoard *
test_board_new (const TestReceiver *receiver, const TestDriver *driver,
    guint depth)
{
  TestBoard *board = g_new (TestBoard, 1);
  guint16 *counts = NULL;
  g_autofree gchar *picture = depth ? test_replay_file_new (driver->array.width,
                                          driver->array.height, depth, &counts)
                                    : NULL;

  *board = (TestBoard){ receiver, driver, .depth = depth, .counts = counts,
    .line_fd = -1, .testbed = umockdev_testbed_new (),
    .handler = umockdev_ioctl_base_new (),
    .nodes = g_ptr_array_new_with_free_func (g_free),
    .options = g_strconcat (depth ? "replay=" : "noise=0", picture, NULL),
    .upload = test_file_new ("upload.txt", driver->upload, -1) };
  fail_unless (umockdev_in_mock_environment (),
      "this needs LD_PRELOAD=libumockdev-preload.so.0");
  g_mutex_init (&board->lock);
  boot (board);
  g_signal_connect (board->handler, "handle-ioctl", G_CALLBACK (handle_ioctl),
      board);
  add_nodes (board);
  return board;
}

void
test_board_free (TestBoard *board)
{
  if (board->line_fd >= 0)
    g_close (board->line_fd, NULL);
  for (guint i = 0; i < board->nodes->len; i++)
    umockdev_testbed_detach_ioctl (board->testbed, board->nodes->pdata[i],
        NULL);
  video_release (board);
  chip_set_power (board, FALSE);
  g_object_unref (board->testbed);
  g_object_unref (board->handler);
  g_ptr_array_unref (board->nodes);
  g_mutex_clear (&board->lock);
  g_free (board->counts);
  g_free (board->options);
  g_free (board->upload);
  g_free (board);
}

void
test_board_set_plugged (TestBoard *board, gboolean plugged)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);
  g_autofree gchar *root = umockdev_testbed_get_root_dir (board->testbed);

  board->unplugged = !plugged;
  if (plugged)
    boot (board);

  /* The graph comes last, when all that it names is there. */
  for (guint i = board->nodes->len; i-- > 0;) {
    g_autofree gchar *path = g_strconcat (root, board->nodes->pdata[i], NULL);
    g_autofree gchar *away = g_strdup_printf ("%s/away-%u", root, i);

    fail_if (plugged ? g_rename (away, path) : g_rename (path, away));
  }
}

void
test_board_kill_program (TestBoard *board)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);

  video_release (board);
  board->n_boots++;
}

gboolean
test_board_chip_runs (TestBoard *board)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);

  return board->chip && gst_ams_mira_emulator_is_free_running (board->chip);
}

guint
test_board_count_flashes (TestBoard *board)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);

  return board->n_flashes;
}

gint64
test_board_get_control (TestBoard *board, guint32 id)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);

  return control_find (board, id)->value;
}

void
test_board_set_control (TestBoard *board, guint32 id, gint64 value)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);

  fail_if (control_set (board, id, value));
}

void
test_board_set_faults (TestBoard *board, TestFaults faults)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);

  board->faults = faults;
}

guint
test_board_read (TestBoard *board, guint16 address)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);
  gint value = chip_read (board, address);

  fail_if (value < 0, "the chip has no power");
  return value;
}

void
test_board_write (TestBoard *board, guint16 address, guint8 value)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);

  fail_if (chip_write (board, address, value), "the chip has no power");
}

guint
test_board_count_i2c_transfers (TestBoard *board)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);

  return board->n_i2c_transfers;
}

const gchar *
test_board_get_upload (TestBoard *board)
{
  return board->upload;
}

void
test_board_assert_frame (TestBoard *board, GstSample *sample, gboolean hflip,
    gboolean vflip)
{
  GstRawInfo info;
  g_autofree guint16 *counts = test_sample_get_counts (sample, &info);
  guint left = (board->driver->array.width - info.width) / 2;
  guint top = (board->driver->array.height - info.height) / 2;

  if (board->window_is_off_centre)
    top = 240;
  fail_if (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample),
      GST_BUFFER_FLAG_CORRUPTED));
  fail_unless_equals_int (info.depth, board->depth);
  for (guint i = 0; i < info.width * info.height; i++) {
    guint x = i % info.width, y = i / info.width;
    guint expected = board->counts[(top + (vflip ? info.height - 1 - y : y)) *
            board->driver->array.width +
        left + (hflip ? info.width - 1 - x : x)];

    if (counts[i] != expected)
      fail ("pixel %u,%u is %u, not %u", x, y, counts[i], expected);
  }
}

static void
fail_for_warning (TestPipeline *run)
{
  for (guint i = 0; i < run->messages->len; i++) {
    GError *warning = NULL;

    if (GST_MESSAGE_TYPE (run->messages->pdata[i]) == GST_MESSAGE_WARNING) {
      gst_message_parse_warning (run->messages->pdata[i], &warning, NULL);
      fail ("warning: %s", warning->message);
    }
  }
}

GstSample *
test_board_assert_frames (TestBoard *board, TestPipeline *run, guint n_frames,
    gboolean hflip, gboolean vflip)
{
  GstSample *sample = NULL;

  for (guint i = 0; i < n_frames; i++) {
    g_clear_pointer (&sample, gst_sample_unref);
    sample = test_source_pull (run);
    test_board_assert_frame (board, sample, hflip, vflip);
  }
  if (test_pipeline_has_warning (run, ""))
    fail_for_warning (run);
  return sample;
}

void
test_board_assert_streams (TestBoard *board, TestPipeline *run)
{
  gst_sample_unref (test_board_assert_frames (board, run, 3, FALSE, FALSE));
  test_pipeline_free (run);
}
