namespace Filum.IO.Tiff;

/// <summary>The tags that Filum reads or writes.</summary>
internal enum TiffTag : ushort
{
    NewSubfileType = 254,
    SubfileType = 255,
    Width = 256,
    Height = 257,
    BitsPerSample = 258,
    Compression = 259,
    Photometric = 262,
    FillOrder = 266,
    Description = 270,
    Make = 271,
    StripOffsets = 273,
    Orientation = 274,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripByteCounts = 279,
    XResolution = 282,
    YResolution = 283,
    PlanarConfiguration = 284,
    T4Options = 292,
    ResolutionUnit = 296,
    Software = 305,
    Predictor = 317,
    ColorMap = 320,
    TileWidth = 322,
    TileHeight = 323,
    TileOffsets = 324,
    TileByteCounts = 325,
    ExtraSamples = 338,
    SampleFormat = 339,
    JpegTables = 347,
    YCbCrSubsampling = 530,
    Xmp = 700,
    Andor = 4864,
    ImageDepth = 32997,
    MdGel = 33445,
    OlympusIni = 33471,
    GeoPixelScale = 33550,
    OlympusSis = 33560,
    StkSettings = 33628,
    StkPlanes = 33629,
    ZeissSem = 34118,
    GeoTransformation = 34264,
    FluoView = 34361,
    LsmInfo = 34412,
    FeiOldIni = 34680,
    FeiIni = 34682,
    FeiXml = 34683,
    Agilent = 37701,
    Tvips = 37706,
    NihImage = 43314,
    ImagePro = 50288,
    Tescan = 50431,
    Fibics = 51023,
    MicroManager = 51123,

    /// <summary>The first of the tags that any program may use for its own ends.</summary>
    FirstReusable = 65000,
    GatanUnitX = 65003,
    GatanUnitY = 65004,
    GatanUnitZ = 65005,
    GatanScaleX = 65009,
    GatanScaleY = 65010,
    GatanScaleZ = 65011,
    Ndpi = 65420,
}

/// <summary>The types of a tag's values.</summary>
internal enum FieldType : ushort
{
    Byte = 1,
    Ascii = 2,
    Short = 3,
    Long = 4,
    Rational = 5,
    SignedByte = 6,
    Undefined = 7,
    SignedShort = 8,
    SignedLong = 9,
    SignedRational = 10,
    Float = 11,
    Double = 12,
    Long8 = 16,
    SignedLong8 = 17,
}

/// <summary>What the samples of a pixel mean.</summary>
internal enum Photometric
{
    MinIsWhite = 0,
    MinIsBlack = 1,
    Rgb = 2,
    Palette = 3,
    Mask = 4,
    Separated = 5,
    YCbCr = 6,
}

/// <summary>The compressions that are read.</summary>
internal enum Compression
{
    None = 1,
    CcittRle = 2,
    Fax3 = 3,
    Fax4 = 4,
    Lzw = 5,
    Jpeg = 7,
    Deflate = 8,
    PackBits = 32773,
    OldDeflate = 32946,
    Zstandard = 50000,
    WebP = 50001,
}

/// <summary>What was done to a row before it was compressed.</summary>
internal enum Predictor
{
    None = 1,
    Horizontal = 2,
    FloatingPoint = 3,
}
