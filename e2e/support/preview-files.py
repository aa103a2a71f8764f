"""Writes the files that the preview tests read, each with its format's usual tool, into the current folder."""

import gzip
import json
import struct
import subprocess
import sys
import wave
import zlib

import h5py
import nibabel
import numpy as np
from scipy import io, sparse
from scipy.io import wavfile

random = np.random.default_rng(6)


def write_wav(name, samples, rate, width):
    """`samples` are integers, one column for each channel."""
    raw = (samples + (128 if width == 1 else 0)).astype("<i4").view("u1").reshape(-1, 4)[:, :width]
    with wave.open(name, "wb") as out:
        out.setparams((samples.shape[1], width, rate, 0, "NONE", ""))
        out.writeframes(raw.tobytes())


def flac(source, target, *options):
    subprocess.run(["flac", "-s", *options, "-o", target, source], check=True)


def audio():
    time = np.arange(384_000) / 192_000
    left = 0.5 * np.sin(2 * np.pi * np.where(time < 1, 90_000, 30_000) * time) * np.where(time < 1, 1, 0.5)
    right = 0.125 * np.sin(2 * np.pi * 45_000 * time)
    both = np.stack([left, right], 1) + random.normal(0, 1e-5, (len(time), 2))
    write_wav("pup.wav", np.round(both * 2**23), 192_000, 3)
    flac("pup.wav", "pup.flac", "-8")
    wavfile.write("float.wav", 48_000, np.array([0.5, -0.25, 0.125], "f4"))
    wavfile.write("pcm64.wav", 48_000, np.array([2**62, -(2**61), 2**60], "i8"))
    with open("big-endian.wav", "wb") as file:
        file.write(struct.pack(">4sI4s4sIHHIIHH", b"RIFX", 42, b"WAVE", b"fmt ", 16, 1, 1, 8000, 16_000, 2, 16))
        file.write(struct.pack(">4sI3h", b"data", 6, 2**14, -(2**13), 2**12))


def codings():
    """Signals that lead the encoder to each kind of subframe and each way of pairing two channels."""
    tone = np.sin(np.arange(9000) / 9) * 0.6
    noise = random.uniform(-1, 1, (9000, 2))
    hiss = noise[:, 0] / 300
    pairs = [(tone, tone + hiss), (tone + hiss, tone), (tone + hiss, tone - hiss), (tone * 0, tone * 0 + 0.25), noise.T]
    mix = np.concatenate([np.stack(pair, 1) for pair in pairs] + [np.round(noise * 30) / 32])
    for width, options in [(1, ["-0"]), (2, ["-2", "-b", "192"]), (3, ["-8", "-b", "1000"]), (4, ["--lax", "-l", "32"])]:
        write_wav(f"mix{width}.wav", np.floor(mix * 2 ** (8 * width - 1)), 44_100, width)
        flac(f"mix{width}.wav", f"mix{width}.flac", "--no-seektable", "--no-padding", *options)


def matlab():
    confi = np.zeros((1, 2), [("frequencies", "O"), ("levels", "O"), ("confidences", "O")])
    confi[0, 0] = ([5000.0, 10000.0], [40.0, 50.0], np.array([[0.25, 0.5], [0.75, 1.0]]))
    confi[0, 1] = ([20000.0, 90000.0], [60.0, 70.0], np.array([[0.125, 0.95, 3], [np.nan, 0.5, 4]]))
    variables = {
        "dates": np.array(["20170208", "20170315"]),
        "bats": np.array(["b2", "Müller"], object),
        "allCONFI": confi,
        "setup": {"rate": np.int32(192_000), "gain": np.float32(0.1), "deaf": np.array([True, False]), "none": []},
        "cube": np.arange(24, dtype="i2").reshape(2, 3, 4),
        "wave": np.array([1 + 2j, 3 - 4j]),
        "big": np.uint64(2**64 - 1),
        "few": sparse.csc_matrix(([7.5, 8.5], ([2, 0], [1, 3])), (3, 4)),
    }
    io.savemat("abr.mat", variables, do_compression=True)
    io.savemat("plain.mat", variables)

    with h5py.File("v73.mat", "w", userblock_size=512) as file:

        def put(path, values, kind):
            file[path] = np.atleast_2d(values).T
            file[path].attrs["MATLAB_class"] = np.bytes_(kind)
            return file[path].ref

        def text(path, string):
            return put(path, np.array([ord(letter) for letter in string], "u2"), "char")

        put("bats", np.array([text("#refs#/a", "b2"), text("#refs#/b", "b3")], h5py.ref_dtype), "cell")
        put("levels", [[1.0, 2, 3], [4, 5, 6]], "double")
        first, second = put("#refs#/c", [35.0, 40], "double"), put("#refs#/d", [55.0, np.nan], "double")
        file["result/thresholds"] = np.array([[first], [second]], h5py.ref_dtype)
        file["result"].attrs["MATLAB_class"] = np.bytes_("struct")
    with open("v73.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")


def hdf5():
    with h5py.File("session.nwb", "w") as file:
        file.attrs["nwb_version"] = "2.6.0"
        series = file.create_group("acquisition/microphone")
        series.attrs["neurodata_type"] = "TimeSeries"
        data = series.create_dataset("data", data=np.arange(3000, dtype="f4").reshape(1000, 3) / 10, compression="gzip")
        data.attrs["unit"] = "volts"
        file["description"] = "Pup b3, día 40"
        file["endless"] = h5py.SoftLink("/")
        file["flags"] = [True, False]
        file["swapped"] = np.array([1, 258], ">i4")
        file["trials"] = np.array([(1, 0.5, b"hit"), (2, 1.5, b"miss")], [("id", "i8"), ("start", "f8"), ("result", "S4")])


def nifti():
    i, j, k, t = np.indices((20, 24, 16, 2))
    values = (i + 20 * j + 500 * k + 10_000 * t).astype("i2")
    affine = np.array([[-2, 0, 0, 20], [0, 2, 0, -24], [0, 0, 3, -24], [0, 0, 0, 1.0]])
    image = nibabel.Nifti1Image(values, affine)
    image.header.set_xyzt_units("mm")
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"a note" * 100))
    image.to_filename("bold.nii.gz")
    # The same head, stored in other ways.
    turned = nibabel.Nifti1Image(values[..., 0], affine).as_reoriented([[2, -1], [0, -1], [1, 1]])
    only_qform = nibabel.Nifti1Image(turned.get_fdata().astype(">f4"), None, nibabel.Nifti1Header(endianness=">"))
    only_qform.set_qform(turned.affine, 1)
    only_qform.to_filename("qform.nii")
    nibabel.Nifti2Image(turned.get_fdata(), turned.affine).to_filename("two.nii")
    second = nibabel.Nifti2Image(turned.get_fdata(), None)
    second.set_qform(turned.affine, 1)
    second.to_filename("two-qform.nii")
    scaled = nibabel.Nifti1Image(turned.get_fdata(), turned.affine)
    scaled.set_data_dtype("i2")
    scaled.to_filename("scaled.nii")


def large():
    """Files of several GB, of which the disk holds only the blocks that are written, and what their tools read there."""
    with h5py.File("probe.nwb", "w") as file:
        file.attrs["nwb_version"] = "2.6.0"
        file["session_description"] = "Mouse 7, second insertion"
        # All that follows the film lies more than 4 GB into the file.
        film = file.create_dataset("acquisition/film", (12_000, 512, 512), "u2")
        film[2000:2064, :60] = random.integers(0, 999, (64, 60, 512))
        probe = file.create_group("acquisition/probe")
        probe.attrs["neurodata_type"] = "ElectricalSeries"
        data = probe.create_dataset("data", (6_000_000, 384), "i2", chunks=(2000, 384))
        data.attrs["unit"] = "volts"
        data[5_000_000:5_000_500] = random.integers(-999, 999, (500, 384))
        for sweep in range(300):
            file.create_dataset(f"sweeps/{sweep:03}", (100_000,), "f4")[0] = sweep + 1
        file.create_dataset("units/spike_times", data=np.cumsum(random.random(50_000)), compression="gzip")
    with h5py.File("probe.nwb") as file:
        expected = {
            "probe": file["acquisition/probe/data"][5_000_000:5_000_500, 100:150].tolist(),
            "film": file["acquisition/film"][2000:2064, :50, 7].tolist(),
            "spikes": file["units/spike_times"][49_990:].tolist(),
        }

    volume = random.integers(0, 4000, (96, 96, 60)).astype("i2")
    header = nibabel.Nifti1Image(volume, np.diag([2.0, 2, 2.5, 1])).header
    header.set_data_shape((*volume.shape, 3000))
    header.set_data_offset(352)
    start = header.binaryblock + bytes(4) + volume.tobytes("F")
    with open("rest.nii", "wb") as file:
        file.write(start)
        file.truncate(352 + 3000 * volume.nbytes)
    # Only its first volumes can be unpacked.
    with open("rest.nii.gz", "wb") as file:
        file.write(gzip.compress(start + volume.tobytes("F") * 4, 1))
        file.truncate(2500 * volume.nbytes)
    for name in ["rest.nii", "rest.nii.gz"]:
        expected[name] = float(nibabel.load(name).dataobj[10, 20, 30, 0])
    with open("expected.json", "w") as file:
        json.dump(expected, file)


def image():
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 120, 80, 8, 2, 0, 0, 0))
    rows = chunk(b"IDAT", zlib.compress((b"\0" + bytes([15, 107, 116]) * 120) * 80))
    with open("figure.png", "wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n" + header + rows + chunk(b"IEND", b""))


def hostile():
    def packed_zeros(start, megabytes):
        """A zlib stream, left open, of `start` and then zeros. One packed megabyte is repeated."""
        packer = zlib.compressobj()
        head = packer.compress(start) + packer.flush(zlib.Z_FULL_FLUSH)
        return head + (packer.compress(bytes(10**6)) + packer.flush(zlib.Z_FULL_FLUSH)) * megabytes

    def matrix(kind, rows, size):
        return struct.pack("<14I", 14, 48 + size, 6, 8, kind, 0, 5, 8, rows, 1, 1, 1, ord("x"), 0)

    mat = b"MATLAB 5.0 MAT-file".ljust(116) + bytes(8) + b"\0\1IM"
    bomb = packed_zeros(matrix(6, 400_000_000, 3_200_000_008) + struct.pack("<II", 9, 3_200_000_000), 3200)
    with open("bomb.mat", "wb") as file:
        file.write(mat + struct.pack("<II", 15, len(bomb)) + bomb)
    with open("deep.mat", "wb") as file:
        file.write(mat + b"".join(matrix(1, 1, 56 * level) for level in range(50_000, 0, -1)) + matrix(1, 0, 0))

    header = nibabel.Nifti1Header()
    header.set_data_shape((4000, 4000, 4000))
    with open("bomb.nii.gz", "wb") as file:
        file.write(gzip.compress(header.binaryblock + bytes(4)) + gzip.compress(bytes(10**6)) * 3000)

    with h5py.File("bomb.h5", "w") as file:
        data = file.create_dataset("x", (2 * 10**9,), "u1", chunks=(2 * 10**9,), compression="gzip")
        data.id.write_direct_chunk((0,), packed_zeros(b"", 2000))

    # 32 GB on paper; the disk holds only the blocks that are written.
    with h5py.File("huge.h5", "w") as file:
        file.create_dataset("x", (4 * 10**9,), "f8")[-1] = 42.5

    with h5py.File("private.h5", "w") as file:
        file["secret"] = np.frombuffer(b"\x7b" * 4, "u1")
    with open("private.raw", "wb") as file:
        file.write(b"\x7b" * 4)
    with h5py.File("outside.h5", "w") as file:
        file["linked"] = h5py.ExternalLink(sys.argv[1] + "/private.h5", "/secret")
        file.create_dataset("raw", (4,), "u1", external=[(sys.argv[1] + "/private.raw", 0, 4)])
        layout = h5py.VirtualLayout((4,), "u1")
        layout[:] = h5py.VirtualSource(sys.argv[1] + "/private.h5", "secret", (4,))
        file.create_virtual_dataset("virtual", layout)


for group in sys.argv[2:]:
    globals()[group]()
