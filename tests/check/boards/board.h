/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A computer with a Mira on it, as user space sees one: umockdev passes the
 * ioctls to models of the kernel's drivers, and the emulator is behind them.
 * The models follow the drivers' source, and share nothing with the plugin.
 *
 * A frame is taken when VIDIOC_DQBUF asks, but not before it is due. Its
 * timestamp is when it was due, so a slow machine loses none. The video node is
 * /dev/video0 and the I2C bus /dev/i2c-10. */

#pragma once

#include "support/source.h"

typedef struct _TestBoard TestBoard;
typedef struct _TestReceiver TestReceiver;
typedef struct _TestDriver TestDriver;

extern const TestReceiver test_pi4; /* bcm2835-unicam */
extern const TestReceiver test_pi4_legacy; /* with media-controller=off */
extern const TestReceiver test_pi5; /* rp1-cfe, as libcamera leaves it */
extern const TestReceiver test_jetson_nano;
extern const TestReceiver test_jetson_nano_old; /* no low-latency mode */
extern const TestReceiver test_jetson_tx2;
extern const TestReceiver test_jetson_orin;
extern const TestReceiver test_rockchip; /* rkcif */
extern const TestReceiver test_rockchip_old; /* cannot be asked its packing */
extern const TestReceiver test_rockchip_words; /* with is_high_align */
extern const TestReceiver test_grabber; /* no graph or DMABuf; Y16 and GREY */
extern const TestReceiver test_shifting_grabber; /* Y12, in the high bits */
extern const TestReceiver test_imx95_node; /* its words, without its graph */

extern const TestDriver test_ams_mira220; /* ams_rpi_kernel */
extern const TestDriver test_ams_mira220_old; /* caps the exposure */
extern const TestDriver test_ams_mira220color;
extern const TestDriver test_ams_mira130;
extern const TestDriver test_mainline_mira220; /* as submitted; a mono part */
extern const TestDriver test_pi_os_mira220; /* mira220_v4l2_driver */
extern const TestDriver test_sync_mira220; /* its fork, always powered */
extern const TestDriver test_camemake_mira220; /* for Rockchip */
extern const TestDriver test_csg1k_mira220; /* the Jetson kit */
extern const TestDriver test_csg1k_mira130;
extern const TestDriver test_csg1k_any_mira030; /* its kernel for all sensors */
extern const TestDriver test_sc132gs; /* Rockchip's kernel */
extern const TestDriver test_sc132gs_old; /* at 8 bits */
extern const TestDriver test_sc031gs;
extern const TestDriver test_bare_mira030; /* no driver has the chip */
extern const TestDriver test_running_mira220; /* nor this, which streams VGA */

/* One at a time. The chip replays a picture of noise at `depth` bits, or with 0
 * looks at the emulator's scene. */
TestBoard *test_board_new (const TestReceiver *receiver,
    const TestDriver *driver, guint depth);
void test_board_free (TestBoard *board);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestBoard, test_board_free)

/* Takes the nodes away and fails their ioctls, or brings them back with the
 * chip as after power-on. */
void test_board_set_plugged (TestBoard *board, gboolean plugged);

/* As when the program is killed: the kernel ends its stream, and none of its
 * further calls arrive. */
void test_board_kill_program (TestBoard *board);

/* Whether the chip is powered and sends frames by itself. */
gboolean test_board_chip_runs (TestBoard *board);

/* The frames for which the chip has fired its strobe. */
guint test_board_count_flashes (TestBoard *board);

gint64 test_board_get_control (TestBoard *board, guint32 id);
void test_board_set_control (TestBoard *board, guint32 id, gint64 value);

typedef struct {
  gboolean chip_is_dead;
  gint64 clock_error; /* µs, in timestamps that are flagged monotonic */
  guint lost_frame; /* its sequence number, if not 0 */
  guint short_frame; /* the same of one with only half its rows */
} TestFaults;

void test_board_set_faults (TestBoard *board, TestFaults faults);

/* Straight to the chip, which must be powered. */
guint test_board_read (TestBoard *board, guint16 address);
void test_board_write (TestBoard *board, guint16 address, guint8 value);

/* Through i2c-dev, to any address. */
guint test_board_count_i2c_transfers (TestBoard *board);

/* An init-file that is enough for the emulated chip. Borrowed. */
const gchar *test_board_get_upload (TestBoard *board);

/* Asserts that a frame is its window of the replayed picture, so flipped. */
void test_board_assert_frame (TestBoard *board, GstSample *sample,
    gboolean hflip, gboolean vflip);

/* Pulls frames and asserts each, and that there was no error or warning. The
 * last is returned. */
GstSample *test_board_assert_frames (TestBoard *board, TestPipeline *run,
    guint n_frames, gboolean hflip, gboolean vflip);

/* Runs three unflipped frames of the pipeline, and frees it. */
void test_board_assert_streams (TestBoard *board, TestPipeline *run);
