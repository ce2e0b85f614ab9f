/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the models share. All run with the board's lock held, and return 0 or a
 * negative errno as the kernel's own functions do. */

#pragma once

#include "boards/board.h"
#include "emulator/mira-emulator.h"

#include <errno.h>
#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>
#include <umockdev.h>

#define MAX_ENTITIES 10
#define MAX_PADS 8
#define MAX_LINKS 16
#define MAX_CONTROLS 16
#define MAX_BUFFERS 8

/* Entities are numbered from 1, which is the sensor. */
#define SENSOR 1

#define MEDIA_BUS_FMT_SENSOR_DATA 0x7002

typedef struct {
  const gchar *name;
  const gchar *node; /* "video0", "v4l-subdev1" */
} TestEntity;

typedef struct {
  guint source, source_pad, sink, sink_pad, flags;
} TestLink;

typedef enum {
  STORES_PACKED = 1 << 0,
  STORES_PLAIN = 1 << 1,
  STORES_Y16 = 1 << 2,
  STORES_WIDE = 1 << 3, /* if the last pad has the code for 16 bits */
} TestStorage;

struct _TestReceiver {
  const gchar *name; /* of its driver */
  const gchar *compatible; /* of the device tree */
  const TestEntity *entities; /* after the sensor */
  const TestLink *links;
  TestStorage storage;
  guint stride_align;
  guint word_bits; /* counts are in the top of so many bits, or 0 */
  gboolean compact;
  gboolean needs_graph; /* or else it sets the sensor's format itself */
  gboolean read_only_subdevs;
  gboolean shows_controls; /* the sensor's, on the video node */
  gboolean planar;
  gboolean has_events;
  gboolean tells_memory_mode;
  gboolean cannot_export;
  gboolean cannot_orphan;
  gboolean is_tegra;
  gboolean has_ring; /* Tegra's vi2 and vi4 */
  gboolean has_low_latency;
};

typedef struct {
  guint32 id;
  const gchar *name;
  gint64 min, max, value;
  guint32 flags;
  gint64 initial;
} TestControl;

typedef struct {
  guint width, height;
} TestSize;

struct _TestDriver {
  const gchar *entity; /* NULL if there is no driver */
  GstAmsMiraModelNewFunc new_model;
  TestSize array;
  guint chip_address;
  guint driver_address;
  const gchar *upload;

  TestSize sizes[4];
  guint32 codes[4];
  guint min_vblank; /* where a driver's versions differ */
  gboolean stays_powered;
  gboolean has_embedded_pad;
  gboolean order_follows_flips;
  gboolean leaves_size_to_node; /* it does not mind the pad's format */
  struct v4l2_fract interval;

  /* All are optional. */
  void (*probe) (TestBoard *board);
  void (*mode_changed) (TestBoard *board);
  gint (*set_control) (TestBoard *board, guint32 id, gint64 *value);
  gint (*get_volatile) (TestBoard *board, gint64 *value);
  gint (*set_stream) (TestBoard *board, gboolean on);
};

typedef struct {
  gint fd;
  guint8 *data;

  /* Of the frame in it. */
  guint sequence;
  gint64 begun_at;
  gboolean is_bad;
  gsize used;
} TestBuffer;

typedef struct {
  struct v4l2_pix_format format;
  gpointer owner; /* the client that has the buffers */
  TestBuffer buffers[MAX_BUFFERS];
  guint n_buffers;
  gsize length;
  GQueue queued; /* of TestBuffer */
  GQueue ring; /* filled, and held back */
  gboolean streaming;
  guint sequence; /* of the next frame */
  gboolean event_pending;
  gint64 begun_at;
  gint64 next_at; /* 0 unless the chip runs freely */
  gint64 waiting_since;
} TestVideo;

struct _TestBoard {
  const TestReceiver *receiver;
  const TestDriver *driver;
  GMutex lock;
  UMockdevTestbed *testbed;
  UMockdevIoctlBase *handler;
  GPtrArray *nodes; /* their paths */
  gboolean unplugged;
  guint n_boots;
  TestFaults faults;

  guint depth;
  guint16 *counts; /* of the replayed picture */
  gchar *options;
  gchar *upload;
  GstAmsMiraEmulator *chip; /* NULL without power */
  guint n_i2c_transfers;
  guint n_flashes;
  gboolean window_is_off_centre; /* as ams_rpi_kernel has VGA */
  gint line_fd; /* for the GPIO line, until that is requested */

  TestLink links[MAX_LINKS];
  struct v4l2_mbus_framefmt pads[MAX_ENTITIES][MAX_PADS];
  TestControl controls[MAX_CONTROLS];
  guint n_controls;
  TestVideo video;

  /* The sensor driver's own. */
  gboolean sensor_streaming;
  gboolean skip_upload;
  gboolean skip_reset;
  gboolean controls_stream;
  guint32 selected;
};

/* chip.c */
void chip_set_power (TestBoard *board, gboolean on);
gint chip_write (TestBoard *board, guint16 address, guint8 value);
gint chip_read (TestBoard *board, guint16 address);
gint gpio_ioctl (TestBoard *board, gulong request, gpointer argument);
gint i2c_ioctl (TestBoard *board, gulong request, gpointer argument);

/* controls.c */
void control_add (TestBoard *board, TestControl control);
TestControl *control_find (TestBoard *board, guint32 id);
gint64 control_get (TestBoard *board, guint32 id);
gint control_set (TestBoard *board, guint32 id, gint64 value);
void control_set_range (TestBoard *board, guint32 id, gint64 min, gint64 max);
gint controls_apply_all (TestBoard *board);
gint controls_ioctl (TestBoard *board, gulong request, gpointer argument);

/* graph.c */
void graph_reset (TestBoard *board);
const TestEntity *graph_get_entity (TestBoard *board, guint id);
gint media_ioctl (TestBoard *board, gulong request, gpointer argument);
gint subdev_ioctl (TestBoard *board, guint entity, gulong request,
    gpointer argument);
struct v4l2_mbus_framefmt sensor_get_format (TestBoard *board);
void sensor_set_format (TestBoard *board, struct v4l2_mbus_framefmt *format);

/* The format that reaches /dev/video0, if the graph is fit to stream. */
gint graph_validate (TestBoard *board, struct v4l2_mbus_framefmt *format);
gboolean graph_waits_for_other_nodes (TestBoard *board);

/* pixels.c */
typedef struct {
  guint32 code;
  guint depth;
  guint32 plain, packed, wide;
  guint32 wide_code;
} TestFormat;

const TestFormat *format_from_code (guint32 code);
const TestFormat *format_from_fourcc (guint32 fourcc);
guint32 format_list (TestBoard *board, guint index);
void format_try (TestBoard *board, struct v4l2_pix_format *format);

/* Returns FALSE if the picture is not of the node's format. */
gboolean pixels_store (TestBoard *board, const GstAmsMiraPicture *picture,
    guint8 *data);

/* tegra.c */
void tegra_add_controls (TestBoard *board);
gboolean tegra_is_bypassed (TestBoard *board);
void tegra_pass_time (TestBoard *board);
TestBuffer *tegra_take_frame (TestBoard *board);

/* video.c */
gint video_start_sensor (TestBoard *board);

/* Fills the next queued buffer, if the chip has a frame. */
TestBuffer *video_take_frame (TestBoard *board);
gint video_ioctl (TestBoard *board, gpointer client, gulong request,
    gpointer argument);
void video_release (TestBoard *board);
