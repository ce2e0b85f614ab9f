/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The receivers, after bcm2835-unicam.c and rp1_cfe in raspberrypi/linux,
 * NVIDIA's vi/channel.c, and Rockchip's cif/capture.c. */

#include "kernel.h"

#define ON MEDIA_LNK_FL_ENABLED
#define FIXED (MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE)

static const TestEntity unicam_entities[] = { { "unicam-image", "video0" },
  { "unicam-embedded", "video1" }, { NULL } };
static const TestLink unicam_links[] = { { SENSOR, 1, 3, 0, FIXED },
  { SENSOR, 0, 2, 0, FIXED }, { 0 } };

#define UNICAM \
  .name = "unicam", .entities = unicam_entities, .links = unicam_links, \
  .storage = STORES_PACKED | STORES_PLAIN, .stride_align = 32, \
  .has_events = TRUE

const TestReceiver test_pi4 = { UNICAM, .needs_graph = TRUE };
const TestReceiver test_pi4_legacy = { UNICAM, .read_only_subdevs = TRUE,
  .shows_controls = TRUE };

enum {
  CSI2 = SENSOR + 1,
  PISP_FE,
  CSI2_CH0,
  EMBEDDED,
  CSI2_CH2,
  FE_IMAGE0,
  FE_CONFIG
};

static const TestEntity cfe_entities[] = { { "csi2", "v4l-subdev1" },
  { "pisp-fe", "v4l-subdev2" }, { "rp1-cfe-csi2_ch0", "video0" },
  { "rp1-cfe-embedded", "video1" }, { "rp1-cfe-csi2_ch2", "video2" },
  { "rp1-cfe-fe_image0", "video4" }, { "rp1-cfe-fe_config", "video7" },
  { NULL } };
static const TestLink cfe_links[] = { { SENSOR, 0, CSI2, 0, FIXED },
  { SENSOR, 1, CSI2, 1, FIXED }, { CSI2, 6, CSI2_CH2, 0, 0 },
  { CSI2, 5, EMBEDDED, 0, ON }, { CSI2, 4, PISP_FE, 0, ON },
  { CSI2, 4, CSI2_CH0, 0, 0 }, { CSI2, 6, PISP_FE, 0, 0 },
  { PISP_FE, 2, FE_IMAGE0, 0, ON }, { FE_CONFIG, 0, PISP_FE, 1, ON }, { 0 } };

const TestReceiver test_pi5 = { .name = "rp1-cfe",
  .entities = cfe_entities,
  .links = cfe_links,
  .storage = STORES_PACKED | STORES_WIDE,
  .word_bits = 16,
  .stride_align = 16,
  .needs_graph = TRUE,
  .has_events = TRUE };

static const TestEntity tegra_entities[] = { { "nvcsi--1", "v4l-subdev1" },
  { "vi-output, csg1k", "video0" }, { NULL } };
static const TestLink tegra_links[] = { { SENSOR, 0, 2, 0, ON },
  { 2, 1, 3, 0, ON }, { 0 } };

#define TEGRA \
  .name = "tegra-video", .is_tegra = TRUE, .entities = tegra_entities, \
  .links = tegra_links, .storage = STORES_PLAIN, .shows_controls = TRUE

#define LINUX_4_9 .cannot_orphan = TRUE, .has_ring = TRUE

const TestReceiver test_jetson_nano = { TEGRA, LINUX_4_9,
  .has_low_latency = TRUE, .compatible = "nvidia,jetson-nano nvidia,tegra210" };
const TestReceiver test_jetson_nano_old = { TEGRA, LINUX_4_9,
  .compatible = "nvidia,jetson-nano nvidia,tegra210" };
const TestReceiver test_jetson_tx2 = { TEGRA, LINUX_4_9,
  .has_low_latency = TRUE, .compatible = "nvidia,quill nvidia,tegra186",
  .word_bits = 14 };
const TestReceiver test_jetson_orin = { TEGRA,
  .compatible = "nvidia,p3767-0005 nvidia,tegra234", .word_bits = 16 };

static const TestEntity rkcif_entities[] = { { "rockchip-csi2-dphy0",
                                                 "v4l-subdev1" },
  { "rockchip-mipi-csi2", "v4l-subdev2" }, { "stream_cif_mipi_id1", "video1" },
  { "stream_cif_mipi_id0", "video0" }, { NULL } };
static const TestLink rkcif_links[] = { { SENSOR, 0, 2, 0, ON },
  { 2, 1, 3, 0, ON }, { 3, 1, 4, 0, 0 }, { 3, 1, 5, 0, ON }, { 3, 2, 4, 0, ON },
  { 3, 2, 5, 0, 0 }, { 0 } };

#define RKCIF \
  .name = "rkcif", .entities = rkcif_entities, .links = rkcif_links, \
  .storage = STORES_PLAIN, .stride_align = 256, .planar = TRUE

const TestReceiver test_rockchip = { RKCIF, .compact = TRUE,
  .tells_memory_mode = TRUE };
const TestReceiver test_rockchip_old = { RKCIF, .compact = TRUE };
const TestReceiver test_rockchip_words = { RKCIF, .word_bits = 16,
  .tells_memory_mode = TRUE };

const TestReceiver test_grabber = { .name = "grabber",
  .storage = STORES_Y16,
  .word_bits = 16,
  .cannot_export = TRUE };
const TestReceiver test_shifting_grabber = { .name = "grabber",
  .storage = STORES_PLAIN,
  .word_bits = 16 };
const TestReceiver test_imx95_node = { .name = "mxc-isi",
  .compatible = "fsl,imx95-19x19-evk fsl,imx95",
  .storage = STORES_PLAIN,
  .word_bits = 16 };
