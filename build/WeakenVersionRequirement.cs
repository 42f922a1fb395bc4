using System;
using System.IO;
using System.Text;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

/// <summary>Copies a 64-bit little-endian ELF library, marking one entry of <c>.gnu.version_r</c> as weak.</summary>
public sealed class WeakenVersionRequirement : Task
{
    private const uint VersionNeedsSection = 0x6ffffffe; // SHT_GNU_verneed
    private const byte Weak = 2; // VER_FLG_WEAK

    [Required]
    public string Source { get; set; }

    [Required]
    public string Destination { get; set; }

    [Required]
    public string Version { get; set; }

    public override bool Execute()
    {
        if (File.Exists(Destination) && File.GetLastWriteTimeUtc(Destination) == File.GetLastWriteTimeUtc(Source))
            return true;

        byte[] elf = File.ReadAllBytes(Source);
        int Word(int at) => BitConverter.ToInt32(elf, at);
        int Half(int at) => BitConverter.ToUInt16(elf, at);
        int Section(int index) => Word(0x28) + index * Half(0x3a); // e_shoff, e_shentsize
        string Text(int at) => Encoding.ASCII.GetString(elf, at, Array.IndexOf(elf, (byte)0, at) - at);

        for (int index = 0; index < Half(0x3c); index++) // e_shnum
        {
            int section = Section(index);
            if (Word(section + 4) != VersionNeedsSection)
                continue;

            int names = Word(Section(Word(section + 0x28)) + 0x18); // sh_offset of sh_link
            int need = Word(section + 0x18);
            for (int file = 0; file < Word(section + 0x2c); file++, need += Word(need + 12)) // sh_info, vn_next
            {
                int entry = need + Word(need + 8); // vn_aux
                for (int n = 0; n < Half(need + 2); n++, entry += Word(entry + 12)) // vn_cnt, vna_next
                {
                    if (Text(names + Word(entry + 8)) == Version) // vna_name
                        elf[entry + 4] |= Weak; // vna_flags
                }
            }
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Destination));
        File.Delete(Destination); // Output folders hold hard links to the old copy.
        File.WriteAllBytes(Destination, elf);
        File.SetLastWriteTimeUtc(Destination, File.GetLastWriteTimeUtc(Source));
        return true;
    }
}
