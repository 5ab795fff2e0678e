AWSTemplateFormatVersion: "2010-09-09"
Description: Stationhouse - PyAV, Pillow and yt-dlp, for the media functions

Parameters:
  Stage:
    Type: String
    AllowedPattern: "[a-z][a-z0-9]{0,15}"
  CodeBucket:
    Type: String
  Key:
    Type: String
    Description: Named for its contents, so that a change publishes a new version
  Runtime:
    Type: String

Resources:
  Layer:
    Type: AWS::Lambda::LayerVersion
    Properties:
      LayerName: !Sub stationhouse-${Stage}-media
      Content: {S3Bucket: !Ref CodeBucket, S3Key: !Ref Key}
      CompatibleRuntimes: [!Ref Runtime]
      CompatibleArchitectures: [x86_64]

Outputs:
  Layer: {Value: !Ref Layer}
  Key: {Value: !Ref Key}
