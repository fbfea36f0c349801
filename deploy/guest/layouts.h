/*
 * Holds the Linux HAL's numbers against the kernel's and the C library's headers. The script run
 * defines each int and long constant of the built classes as CLASS_NAME, and one that this file
 * does not mention is an error.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/if_tun.h>
#include <linux/spi/spidev.h>
#include <net/if.h>
#include <netinet/in.h>
#include <poll.h>
#include <sched.h>
#include <stddef.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <sys/un.h>
#include <unistd.h>
/* After netinet/in.h, whose types it would otherwise define again. */
#include <linux/ipv6.h>

#define SAME(java, c) _Static_assert((unsigned)(java) == (c), #java " is not " #c)
#define SIZE(java, type) _Static_assert(java == sizeof(struct type), #java " is not the size")
#define FIELD(java, type, field, bytes)                                  \
	_Static_assert(java == offsetof(struct type, field) &&           \
			       sizeof(((struct type *)0)->field) == bytes, \
		       #java " does not fit " #field)
#define OUR_CHOICE(java) _Static_assert(sizeof(java), "")

SAME(Errno_EPERM, EPERM);
SAME(Errno_ENOENT, ENOENT);
SAME(Errno_EINTR, EINTR);
SAME(Errno_EAGAIN, EAGAIN);
SAME(Errno_EACCES, EACCES);
SAME(Errno_EBUSY, EBUSY);

SAME(Libc_O_RDWR, O_RDWR);
SAME(Libc_O_NONBLOCK, O_NONBLOCK);
SAME(Libc_O_NONBLOCK, EFD_NONBLOCK);
SAME(Libc_O_NONBLOCK, TFD_NONBLOCK);
SAME(Libc_O_CLOEXEC, O_CLOEXEC);
SAME(Libc_O_CLOEXEC, EFD_CLOEXEC);
SAME(Libc_O_CLOEXEC, TFD_CLOEXEC);
SAME(Libc_F_SETFL, F_SETFL);
SAME(Libc_R_OK, R_OK);
SAME(Libc_W_OK, W_OK);
SAME(Libc_CLOCK_MONOTONIC, CLOCK_MONOTONIC);
SAME(Libc_TFD_TIMER_ABSTIME, TFD_TIMER_ABSTIME);
OUR_CHOICE(Libc_MAX_COUNT);
SAME(sizeof(long), sizeof(size_t));
SAME(sizeof(long), sizeof(nfds_t));

SAME(RealTimePriority_SCHED_FIFO, SCHED_FIFO);
SAME(RealTimePriority_SCHED_RESET_ON_FORK, SCHED_RESET_ON_FORK);
OUR_CHOICE(RealTimePriority_PRIORITY);
SIZE(4, sched_param);

SIZE(LinuxTimer_POLLFD_BYTES, pollfd);
FIELD(0, pollfd, fd, 4);
FIELD(LinuxTimer_POLLFD_EVENTS, pollfd, events, 2);
FIELD(LinuxTimer_POLLFD_REVENTS, pollfd, revents, 2);
SAME(LinuxTimer_POLLIN, POLLIN);
/* On 32 bits, the symbol timerfd_settime keeps this layout even where time_t has grown. */
SIZE(4 * sizeof(long), itimerspec);
FIELD(2 * sizeof(long), itimerspec, it_value.tv_sec, sizeof(long));
FIELD(3 * sizeof(long), itimerspec, it_value.tv_nsec, sizeof(long));
OUR_CHOICE(LinuxTimer_SPIN_NANOS);
OUR_CHOICE(LinuxTimer_SHORTEST_SLEEP_NANOS);
OUR_CHOICE(LinuxTimer_NANOS_PER_SECOND);
OUR_CHOICE(LinuxTimer_IGNORED_FD);
OUR_CHOICE(LinuxTimer_WAKE_ENTRY);
OUR_CHOICE(LinuxTimer_FIRST_LINE_ENTRY);
OUR_CHOICE(LinuxTimer_MAX_ENTRIES);

SAME(GpioChip_GET_CHIPINFO, GPIO_GET_CHIPINFO_IOCTL);
SIZE(GpioChip_CHIPINFO_BYTES, gpiochip_info);
FIELD(GpioChip_CHIPINFO_LABEL, gpiochip_info, label, 32);
FIELD(GpioChip_CHIPINFO_LINES, gpiochip_info, lines, 4);
SAME(GpioChip_GET_LINEINFO, GPIO_V2_GET_LINEINFO_IOCTL);
SIZE(GpioChip_LINEINFO_BYTES, gpio_v2_line_info);
FIELD(GpioChip_LINEINFO_CONSUMER, gpio_v2_line_info, consumer, 32);
FIELD(GpioChip_LINEINFO_OFFSET, gpio_v2_line_info, offset, 4);
SAME(GpioChip_GET_LINE, GPIO_V2_GET_LINE_IOCTL);
SIZE(GpioChip_REQUEST_BYTES, gpio_v2_line_request);
FIELD(GpioChip_REQUEST_OFFSETS, gpio_v2_line_request, offsets[0], 4);
FIELD(GpioChip_REQUEST_CONSUMER, gpio_v2_line_request, consumer, 32);
FIELD(GpioChip_REQUEST_FLAGS, gpio_v2_line_request, config.flags, 8);
FIELD(GpioChip_REQUEST_NUM_ATTRS, gpio_v2_line_request, config.num_attrs, 4);
FIELD(GpioChip_REQUEST_ATTR_ID, gpio_v2_line_request, config.attrs[0].attr.id, 4);
FIELD(GpioChip_REQUEST_ATTR_VALUES, gpio_v2_line_request, config.attrs[0].attr.values, 8);
FIELD(GpioChip_REQUEST_ATTR_MASK, gpio_v2_line_request, config.attrs[0].mask, 8);
FIELD(GpioChip_REQUEST_NUM_LINES, gpio_v2_line_request, num_lines, 4);
FIELD(GpioChip_REQUEST_EVENT_BUFFER_SIZE, gpio_v2_line_request, event_buffer_size, 4);
FIELD(GpioChip_REQUEST_FD, gpio_v2_line_request, fd, 4);
SAME(GpioChip_FLAG_INPUT, GPIO_V2_LINE_FLAG_INPUT);
SAME(GpioChip_FLAG_OUTPUT, GPIO_V2_LINE_FLAG_OUTPUT);
SAME(GpioChip_FLAG_EDGE_RISING, GPIO_V2_LINE_FLAG_EDGE_RISING);
SAME(GpioChip_FLAG_EDGE_FALLING, GPIO_V2_LINE_FLAG_EDGE_FALLING);
SAME(GpioChip_FLAG_PULL_UP, GPIO_V2_LINE_FLAG_BIAS_PULL_UP);
SAME(GpioChip_FLAG_PULL_DOWN, GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN);
SAME(GpioChip_ATTR_OUTPUT_VALUES, GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES);
OUR_CHOICE(GpioChip_QUEUED_EDGES);
OUR_CHOICE(GpioChip_PULL_SETTLING_NANOS);

SAME(GpioLine_GET_VALUES, GPIO_V2_LINE_GET_VALUES_IOCTL);
SAME(GpioLine_SET_VALUES, GPIO_V2_LINE_SET_VALUES_IOCTL);
SIZE(GpioLine_VALUES_BYTES, gpio_v2_line_values);
FIELD(GpioLine_VALUES_BITS, gpio_v2_line_values, bits, 8);
FIELD(GpioLine_VALUES_MASK, gpio_v2_line_values, mask, 8);
SIZE(GpioLine_EVENT_BYTES, gpio_v2_line_event);
FIELD(GpioLine_EVENT_TIMESTAMP, gpio_v2_line_event, timestamp_ns, 8);

SAME(SpidevBus_WRITE_MODE, SPI_IOC_WR_MODE);
SAME(SpidevBus_ONE_MESSAGE, SPI_IOC_MESSAGE(1));
SIZE(SpidevBus_TRANSFER_BYTES, spi_ioc_transfer);
FIELD(SpidevBus_TRANSFER_TX_BUF, spi_ioc_transfer, tx_buf, 8);
FIELD(SpidevBus_TRANSFER_RX_BUF, spi_ioc_transfer, rx_buf, 8);
FIELD(SpidevBus_TRANSFER_LEN, spi_ioc_transfer, len, 4);
FIELD(SpidevBus_TRANSFER_SPEED_HZ, spi_ioc_transfer, speed_hz, 4);
FIELD(SpidevBus_TRANSFER_BITS_PER_WORD, spi_ioc_transfer, bits_per_word, 1);
OUR_CHOICE(SpidevBus_MAX_TRANSFER_BYTES);
OUR_CHOICE(SpidevBus_RP1_FIFO_BYTES);

SAME(NotifySocket_AF_UNIX, AF_UNIX);
SAME(NotifySocket_SOCK_DGRAM, SOCK_DGRAM);
SAME(NotifySocket_SOCK_NONBLOCK, SOCK_NONBLOCK);
SAME(NotifySocket_SOCK_CLOEXEC, SOCK_CLOEXEC);
FIELD(2, sockaddr_un, sun_path[0], 1);

SAME(TunDevice_TUNSETIFF, TUNSETIFF);
SAME(TunDevice_TUNSETPERSIST, TUNSETPERSIST);
SAME(TunDevice_TUNSETOWNER, TUNSETOWNER);
SAME(TunDevice_SIOCSIFFLAGS, SIOCSIFFLAGS);
SAME(TunDevice_SIOCSIFADDR, SIOCSIFADDR);
SAME(TunDevice_SIOCSIFNETMASK, SIOCSIFNETMASK);
SAME(TunDevice_SIOCSIFMTU, SIOCSIFMTU);
SAME(TunDevice_SIOCGIFINDEX, SIOCGIFINDEX);
SAME(TunDevice_IFF_TUN_NO_PI, IFF_TUN | IFF_NO_PI);
SAME(TunDevice_IFF_UP_POINTOPOINT_NOARP, IFF_UP | IFF_POINTOPOINT | IFF_NOARP);
SAME(TunDevice_AF_INET, AF_INET);
SAME(TunDevice_AF_INET6, AF_INET6);
SAME(TunDevice_SOCK_DGRAM_CLOEXEC, SOCK_DGRAM | SOCK_CLOEXEC);
SAME(TunDevice_POLLIN, POLLIN);
SAME(TunDevice_EEXIST, EEXIST);
/* On 32 bits the structure is shorter, and the kernel leaves the rest alone. */
_Static_assert(TunDevice_IFREQ_BYTES >= sizeof(struct ifreq), "an ifreq does not fit");
FIELD(TunDevice_NAME_BYTES, ifreq, ifr_flags, 2);
FIELD(TunDevice_NAME_BYTES, ifreq, ifr_mtu, 4);
FIELD(TunDevice_NAME_BYTES, ifreq, ifr_ifindex, 4);
FIELD(TunDevice_NAME_BYTES, ifreq, ifr_addr, 16);
FIELD(4, sockaddr_in, sin_addr, 4);
FIELD(16, in6_ifreq, ifr6_prefixlen, 4);
FIELD(20, in6_ifreq, ifr6_ifindex, 4);
OUR_CHOICE(TunDevice_MTU_BYTES);
