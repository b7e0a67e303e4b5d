#!/bin/busybox sh
# shellcheck shell=dash
# The guest's first process. It runs each line that comes on the second serial port, and answers
# there with the output and the exit status.
/bin/busybox --install -s /bin
export PATH=/bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs dev /dev
while read -r module; do insmod "/modules/$module.ko"; done </modules/order

cd /bench || exit
exec 3<>/dev/ttyS1
stty raw -echo <&3
echo "status 0" >&3
while read -r command <&3; do
    sh -c "$command" >/tmp/out 2>/tmp/err </dev/null 3>&-
    status=$?
    {
        awk '{ print "out " $0 }' /tmp/out
        awk '{ print "err " $0 }' /tmp/err
        echo "status $status"
    } >&3
done
